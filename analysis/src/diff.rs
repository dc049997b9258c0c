//! What differs between two files, whatever their ids, order and layout.
