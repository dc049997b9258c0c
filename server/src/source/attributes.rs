//! What Linux records about a file besides its content, and how to give it to another file.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs::{File, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};

use rustix::fs::{IFlags, Mode, ioctl_getflags};
use xattr::FileExt;

/// The bits of a mode that `chmod` sets.
const PERMISSION_BITS: u32 = 0o7777;

/// The kernel computes these from the content, so the old values would be wrong for the new one.
const CHECKSUMS: [&str; 2] = ["security.ima", "security.evm"];

/// All that must be the same after a file is rewritten.
#[derive(PartialEq)]
pub(super) struct Attributes {
    owner: u32,
    group: u32,
    mode: u32,
    /// By name. Access control lists (ACLs) and SELinux labels are among them.
    extended: BTreeMap<OsString, Vec<u8>>,
    /// What `chattr` sets.
    flags: IFlags,
}

impl Attributes {
    /// Reads the attributes that the file has now.
    pub fn of(file: &File) -> io::Result<Attributes> {
        let metadata = file.metadata()?;
        // Many file systems have no flags, and the unnamed ones only tell how the data is stored.
        let flags = ioctl_getflags(file).unwrap_or(IFlags::empty()) & IFlags::all();

        Ok(Attributes {
            owner: metadata.uid(),
            group: metadata.gid(),
            mode: metadata.mode() & PERMISSION_BITS,
            extended: extended_attributes(file)?,
            flags,
        })
    }

    /// Gives the file these attributes and no others, or fails.
    pub fn give_to(&self, file: &File) -> io::Result<()> {
        let metadata = file.metadata()?;
        if (metadata.uid(), metadata.gid()) != (self.owner, self.group) {
            fchown(file, Some(self.owner), Some(self.group))?;
        }

        // A new file inherits its folder's default ACL. That must go before the mode is set, or the
        // users that it names could open the file in between.
        let present = extended_attributes(file)?;
        for name in present.keys() {
            if !self.extended.contains_key(name) {
                file.remove_xattr(name)?;
            }
        }
        for (name, value) in &self.extended {
            if present.get(name) != Some(value) {
                file.set_xattr(name, value)?;
            }
        }

        if file.metadata()?.mode() & PERMISSION_BITS != self.mode {
            self.set_mode(file)?;
        }

        // Some file systems accept a change and then ignore it.
        if Attributes::of(file)? != *self {
            return Err(io::Error::other("its attributes cannot all be kept"));
        }
        Ok(())
    }

    /// A write clears the set-user-ID and set-group-ID bits of an executable file, and only its
    /// owner may set them again. This fails, before any write, if they would be lost.
    pub fn ensure_mode_survives_a_write(&self, file: &File) -> io::Result<()> {
        let mode = Mode::from_raw_mode(self.mode);
        let is_cleared = mode.contains(Mode::SUID) || mode.contains(Mode::SGID | Mode::XGRP);

        if is_cleared && self.set_mode(file).is_err() {
            return Err(io::Error::other(
                "writing would clear its set-user-ID or set-group-ID bit, \
                 which only its owner can set again",
            ));
        }
        Ok(())
    }

    fn set_mode(&self, file: &File) -> io::Result<()> {
        file.set_permissions(Permissions::from_mode(self.mode))
    }
}

fn extended_attributes(file: &File) -> io::Result<BTreeMap<OsString, Vec<u8>>> {
    let names = match file.list_xattr() {
        Ok(names) => names,
        Err(error) if error.kind() == io::ErrorKind::Unsupported => return Ok(BTreeMap::new()),
        Err(error) => return Err(error),
    };

    let mut attributes = BTreeMap::new();
    for name in names {
        if CHECKSUMS.iter().any(|checksum| name == *checksum) {
            continue;
        }
        if let Some(value) = file.get_xattr(&name)? {
            attributes.insert(name, value);
        }
    }
    Ok(attributes)
}
