//! `fmt` and `check --fix` keep a file's owner, permissions, attributes and hard links.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs::{self, File, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::os::unix::process::CommandExt;
use std::path::Path;

use rustix::fs::{IFlags, ioctl_getflags, ioctl_setflags};

use crate::rewriting::{REWRITES, UNTIDY};
use crate::sandbox::{BINARY, CLEAN, Run, Sandbox, file};

const ACCESS_ACL: &str = "system.posix_acl_access";
const DEFAULT_ACL: &str = "system.posix_acl_default";

const COLLEAGUE: u32 = 4001;
const AUTHOR: u32 = 4002;
const TEAM: u32 = 4003;

/// `user::rw- user:COLLEAGUE:rw- group::r-- mask::rw- other::---`, as the kernel stores it.
/// The mode shows the mask in the group's place, so without the ACL the group could write.
fn acl_for_colleague() -> Vec<u8> {
    const VERSION: u32 = 2;
    const NOBODY: u32 = u32::MAX;
    let (owner, user, group, mask, other) = (0x01u16, 0x02, 0x04, 0x10, 0x20);

    let mut acl = VERSION.to_le_bytes().to_vec();
    for (tag, permissions, id) in [
        (owner, 0o6u16, NOBODY),
        (user, 0o6, COLLEAGUE),
        (group, 0o4, NOBODY),
        (mask, 0o6, NOBODY),
        (other, 0o0, NOBODY),
    ] {
        acl.extend(tag.to_le_bytes());
        acl.extend(permissions.to_le_bytes());
        acl.extend(id.to_le_bytes());
    }
    acl
}

#[derive(Debug, PartialEq)]
struct Attributes {
    owner: u32,
    group: u32,
    mode: String,
    extended: BTreeMap<OsString, Option<Vec<u8>>>,
}

fn attributes(path: &Path) -> Attributes {
    let mut extended = BTreeMap::new();
    for name in xattr::list(path).unwrap() {
        let value = xattr::get(path, &name).unwrap();
        extended.insert(name, value);
    }

    let metadata = path.metadata().unwrap();
    Attributes {
        owner: metadata.uid(),
        group: metadata.gid(),
        mode: format!("{:o}", metadata.mode()),
        extended,
    }
}

fn set_mode(path: &Path, mode: u32) {
    fs::set_permissions(path, Permissions::from_mode(mode)).unwrap();
}

fn names_in(sandbox: &Sandbox) -> Vec<OsString> {
    let entries = fs::read_dir(sandbox.path("")).unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name()).collect();
    names.sort();
    names
}

/// Each rewriting command changes the content of an `a.stp` that was prepared so, and nothing else.
#[track_caller]
fn assert_kept(prepare: impl Fn(&Sandbox, &Path), run: impl Fn(&Sandbox, &str) -> Run) {
    for (command, instance) in REWRITES {
        let sandbox = Sandbox::with(file(instance));
        let path = sandbox.path("a.stp");
        prepare(&sandbox, &path);
        let before = (attributes(&path), names_in(&sandbox));

        let run = run(&sandbox, command);

        assert_eq!(run.status, 0, "{run:?}");
        assert_eq!(sandbox.text("a.stp"), file(CLEAN));
        assert_eq!((attributes(&path), names_in(&sandbox)), before);
    }
}

#[test]
fn an_acl_and_extended_attributes_stay() {
    let prepare = |_: &Sandbox, path: &Path| {
        xattr::set(path, ACCESS_ACL, &acl_for_colleague()).unwrap();
        xattr::set(path, "user.revision", b"B\0\xFF").unwrap();
        xattr::set(path, "user.released", b"").unwrap();
    };
    assert_kept(prepare, Sandbox::run);
}

#[test]
fn nothing_is_gained_from_the_default_acl_of_the_folder() {
    let prepare = |sandbox: &Sandbox, path: &Path| {
        set_mode(path, 0o660);
        xattr::set(sandbox.path(""), DEFAULT_ACL, &acl_for_colleague()).unwrap();
    };
    assert_kept(prepare, Sandbox::run);
}

#[test]
fn a_flag_stays() {
    let sandbox = Sandbox::with(file(UNTIDY));
    let open = || File::open(sandbox.path("a.stp")).unwrap();
    let flags = ioctl_getflags(open()).unwrap() | IFlags::NODUMP;
    ioctl_setflags(open(), flags).unwrap();

    sandbox.run("fmt a.stp").assert_silent();

    assert_eq!(sandbox.text("a.stp"), file(CLEAN));
    assert_eq!(ioctl_getflags(open()).unwrap(), flags);
}

#[test]
fn hard_links_go_on_sharing_the_content() {
    let prepare = |sandbox: &Sandbox, path: &Path| {
        xattr::set(path, ACCESS_ACL, &acl_for_colleague()).unwrap();
        fs::hard_link(path, sandbox.path("b.stp")).unwrap();
    };
    assert_kept(prepare, |sandbox, command| {
        let run = sandbox.run(command);
        assert_eq!(sandbox.text("b.stp"), file(CLEAN));
        assert_eq!(sandbox.path("b.stp").metadata().unwrap().nlink(), 2);
        run
    });
}

#[test]
fn a_file_with_many_names_in_one_run_is_fixed_once() {
    let padding = "/* padding */\n".repeat(10_000);
    let sandbox = Sandbox::with(file("#1=DIRECTION('',(1,0.));") + &padding);
    for number in 0..7 {
        let name = format!("link{number}.stp");
        fs::hard_link(sandbox.path("a.stp"), sandbox.path(&name)).unwrap();
    }

    let mut command = sandbox.command(BINARY);
    command.args(["check", "--fix", "."]);
    let run = sandbox.finish(command.env("RAYON_NUM_THREADS", "8"));

    assert_eq!((run.status, run.err.lines().count()), (0, 1), "{run:?}");
    assert!(sandbox.text("a.stp") == file(CLEAN) + &padding);
}

#[test]
fn a_failed_write_to_a_linked_file_is_undone() {
    // The limit on size is 1024 bytes. The backup fits it, and the fixed file does not.
    let mut text = file("#1=DIRECTION('',(1,0.));");
    text += &"\n".repeat(1024 - text.len());
    let sandbox = Sandbox::with(&text);
    fs::hard_link(sandbox.path("a.stp"), sandbox.path("b.stp")).unwrap();

    let run = sandbox.shell(r#"ulimit -f 2; exec "$PART21" check --fix a.stp"#);

    run.assert_failed("cannot fix a.stp: File too large");
    assert_eq!(sandbox.text("a.stp"), text);
    assert_eq!(names_in(&sandbox), ["a.stp", "b.stp"]);
}

fn can_act_as_other_users() -> bool {
    let is_root = rustix::process::geteuid().is_root();
    if !is_root {
        // The test harness would swallow `eprintln!`.
        let notice = b"skipped: only root can act as other users\n";
        io::stderr().write_all(notice).unwrap();
    }
    is_root
}

/// Runs the command as a member of the file's group who does not own it.
fn run_as_colleague(sandbox: &Sandbox, arguments: &str) -> Run {
    // The build folder may be closed to other users.
    let elsewhere = tempfile::tempdir().unwrap();
    let binary = elsewhere.path().join("part21");
    set_mode(elsewhere.path(), 0o755);

    // Another process makes the copy: a file that this one has open to write cannot be executed.
    let copied = sandbox.finish(sandbox.command("cp").arg(BINARY).arg(&binary));
    copied.assert_silent();
    set_mode(&binary, 0o755);

    let mut command = sandbox.command(binary.to_str().unwrap());
    command.args(arguments.split(' ')).uid(COLLEAGUE).gid(TEAM);
    sandbox.finish(&mut command)
}

#[test]
fn a_file_of_another_user_stays_theirs() {
    if !can_act_as_other_users() {
        return;
    }

    let prepare = |sandbox: &Sandbox, path: &Path| {
        set_mode(&sandbox.path(""), 0o777);
        chown(path, Some(AUTHOR), Some(TEAM)).unwrap();
        set_mode(path, 0o660);
    };
    assert_kept(prepare, Sandbox::run);
    assert_kept(prepare, run_as_colleague);
}

#[test]
fn a_file_whose_mode_would_be_lost_is_refused() {
    if !can_act_as_other_users() {
        return;
    }

    let sandbox = Sandbox::with(file(UNTIDY));
    let path = sandbox.path("a.stp");
    set_mode(&sandbox.path(""), 0o777);
    chown(&path, Some(AUTHOR), Some(TEAM)).unwrap();
    set_mode(&path, 0o2770);
    let before = attributes(&path);

    run_as_colleague(&sandbox, "fmt a.stp").assert_failed("set-group-ID");

    assert_eq!(sandbox.text("a.stp"), file(UNTIDY));
    assert_eq!(attributes(&path), before);
}
