//! `write_atomically`, against what the shell's `>` does.

use std::fs::{self, File, Permissions};
use std::io::{self, ErrorKind, Write};
use std::os::fd::AsRawFd;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::path::{Path, PathBuf};
use std::thread;

use rustix::fs::XattrFlags;
use rustix::process::{Uid, geteuid};
use spline_io::write_atomically;
use tempfile::TempDir;

const NOBODY: u32 = 65534;

/// A folder that anyone may write in, with a file that holds "old contents".
fn folder_and_file(mode: u32) -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("result");
    fs::write(&path, "old contents").unwrap();
    set_mode(folder.path(), 0o777);
    set_mode(&path, mode);
    (folder, path)
}

fn set_mode(path: &Path, mode: u32) {
    fs::set_permissions(path, Permissions::from_mode(mode)).unwrap();
}

fn write(path: &Path, text: &str) -> io::Result<()> {
    write_atomically(path, |out| out.write_all(text.as_bytes()))
}

/// Fails after more than a buffer's worth.
fn fail(path: &Path) {
    let full =
        |out: &mut dyn Write| out.write_all(&[0; 1 << 17]).and(Err(io::Error::other("full")));
    assert_eq!(write_atomically(path, full).unwrap_err().to_string(), "full");
}

fn contents(path: &Path) -> String {
    fs::read_to_string(path).unwrap()
}

/// Permissions do not bind root, so root runs `work` on a thread of another user.
fn unprivileged<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let demoted = || {
        if geteuid().is_root() {
            rustix::thread::set_thread_uid(Uid::from_raw(NOBODY)).unwrap();
        }
        work()
    };
    thread::scope(|scope| scope.spawn(demoted).join().unwrap())
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let (folder, path) = folder_and_file(0o644);
    fail(&path);
    fail(&folder.path().join("new"));
    assert_eq!(contents(&path), "old contents");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn a_reader_of_the_old_file_never_sees_a_mixture() {
    let (_folder, path) = folder_and_file(0o644);
    let reader = File::open(&path).unwrap();
    write(&path, "new").unwrap();
    assert_eq!(io::read_to_string(reader).unwrap(), "old contents");
    assert_eq!(contents(&path), "new");
}

#[test]
fn a_descriptor_is_appended_to_even_through_a_link() {
    let (folder, path) = folder_and_file(0o644);
    let mut log = File::options().append(true).open(&path).unwrap();
    let link = folder.path().join("link");
    symlink(format!("/proc/self/fd/{}", log.as_raw_fd()), &link).unwrap();
    write(Path::new(&format!("/dev/fd/{}", log.as_raw_fd())), " 1").unwrap();
    write(&link, " 2").unwrap();
    log.write_all(b" 3").unwrap();
    assert_eq!(contents(&path), "old contents 1 2 3");
}

#[test]
fn links_stay_links_whether_or_not_they_dangle() {
    let (folder, path) = folder_and_file(0o644);
    let [first, second, circle] =
        ["first", "second", "circle"].map(|name| folder.path().join(name));
    symlink("second", &first).unwrap();
    symlink("result", &second).unwrap();
    for text in ["replaced", "created"] {
        write(&first, text).unwrap();
        assert!(contents(&path) == text && first.is_symlink() && second.is_symlink());
        fs::remove_file(&path).unwrap();
    }
    symlink("circle", &circle).unwrap();
    assert!(write(&circle, "new").is_err() && circle.is_symlink());
}

#[test]
fn hard_links_stay_one_file() {
    let (folder, path) = folder_and_file(0o644);
    let other = folder.path().join("other");
    fs::hard_link(&path, &other).unwrap();
    fail(&path);
    assert_eq!(contents(&other), "old contents");
    for text in ["longer than the old contents", "short", ""] {
        write(&path, text).unwrap();
        assert_eq!(contents(&other), text);
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}

#[test]
fn a_read_only_file_is_refused() {
    let (_folder, path) = folder_and_file(0o444);
    let refusal = unprivileged(|| write(&path, "new")).unwrap_err();
    assert_eq!(refusal.kind(), ErrorKind::PermissionDenied);
    assert_eq!(contents(&path), "old contents");
}

#[test]
fn a_read_only_folder_bars_only_new_files() {
    let (folder, path) = folder_and_file(0o666);
    set_mode(folder.path(), 0o555);
    let refusal = unprivileged(|| {
        write(&path, "new").unwrap();
        fail(&path);
        write(&folder.path().join("other"), "new").unwrap_err()
    });
    set_mode(folder.path(), 0o777);
    assert_eq!(refusal.kind(), ErrorKind::PermissionDenied);
    assert!(!refusal.to_string().contains(".tmp"), "{refusal}");
    assert_eq!(contents(&path), "new");
}

/// Only root can make another user's file. For anyone else this checks their own.
#[test]
fn a_file_keeps_its_owner_and_permissions() {
    let (_folder, path) = folder_and_file(0o666);
    let identity = || fs::metadata(&path).map(|m| [m.uid(), m.gid(), m.mode()]).unwrap();
    if geteuid().is_root() {
        chown(&path, Some(1234), Some(5678)).unwrap();
    }
    let before = identity();
    write(&path, "by one user").unwrap();
    assert_eq!(identity(), before);
    unprivileged(|| write(&path, "by another")).unwrap();
    assert_eq!(identity(), before);
    assert_eq!(contents(&path), "by another");
}

#[test]
fn the_temporary_is_never_more_readable_than_the_file() {
    let (folder, path) = folder_and_file(0o600);
    let mut modes = Vec::new();
    let look = |_: &mut dyn Write| {
        for entry in fs::read_dir(&folder)? {
            modes.push(entry?.metadata()?.mode() & 0o777);
        }
        Ok(())
    };
    write_atomically(&path, look).unwrap();
    assert_eq!(modes, [0o600; 2]);
}

#[test]
fn a_new_file_gets_the_usual_permissions() {
    let folder = tempfile::tempdir().unwrap();
    let [ours, usual] = ["ours", "usual"].map(|name| folder.path().join(name));
    write(&ours, "new").unwrap();
    fs::write(&usual, "new").unwrap();
    assert_eq!(fs::metadata(ours).unwrap().mode(), fs::metadata(usual).unwrap().mode());
}

/// Access control lists are such attributes too.
#[test]
fn a_file_keeps_its_extended_attributes() {
    let (_folder, path) = folder_and_file(0o644);
    let attribute = || rustix::fs::getxattr(&path, "user.origin", &mut [0; 8]);
    // A file system that has none gives the same error before and after.
    let _ = rustix::fs::setxattr(&path, "user.origin", b"survey", XattrFlags::empty());
    let before = attribute();
    write(&path, "new").unwrap();
    assert_eq!(attribute(), before);
}

#[test]
fn a_device_is_written_to_and_its_failure_reported() {
    write(Path::new("/dev/null"), "new").unwrap();
    assert_eq!(write(Path::new("/dev/full"), "new").unwrap_err().kind(), ErrorKind::StorageFull);
}
