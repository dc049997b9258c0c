//! Files in gzip and ZIP archives.
