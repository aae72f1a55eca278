//! Outputs are written whole or not at all.

use crate::{Folder, assert_says};
use std::{fs, io};
use vk_subdiv::formats::{check_writable, write_whole};

fn file_count(folder: &Folder) -> usize {
    fs::read_dir(folder.0.path()).unwrap().count()
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let folder = Folder::new();
    let path = folder.write("out.txt", "old");
    let failed = write_whole(&path, |out| {
        out.write_all(&vec![0; 1 << 20])?;
        Err(io::Error::other("the disk is full"))
    });
    assert_says(failed.unwrap_err(), "out.txt: cannot write: the disk is full");
    std::panic::catch_unwind(|| write_whole(&path, |_| panic!("a bug"))).unwrap_err();
    assert_eq!((fs::read(&path).unwrap(), file_count(&folder)), (b"old".to_vec(), 1));
    write_whole(&path, |out| write!(out, "new")).unwrap();
    assert_eq!((fs::read(&path).unwrap(), file_count(&folder)), (b"new".to_vec(), 1));
}

#[test]
fn the_early_check_agrees_with_the_write_and_changes_nothing() {
    let folder = Folder::new();
    let old = folder.write("old.txt", "old");
    check_writable(&old).unwrap();
    check_writable(folder.path("new.txt")).unwrap();
    for bad in ["", "no/out.txt", "old.txt/out.txt", "new/"].map(|name| folder.0.path().join(name))
    {
        assert_says(check_writable(&bad).unwrap_err(), "cannot write");
        assert_says(write_whole(&bad, |_| Ok(())).unwrap_err(), "cannot write");
    }
    assert_eq!((fs::read(&old).unwrap(), file_count(&folder)), (b"old".to_vec(), 1));
}

#[cfg(unix)]
#[test]
fn links_and_permissions_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::new();
    let (link, real) = (folder.path("link"), folder.path("deep/real"));
    symlink("deep/real", &link).unwrap();
    write_whole(&link, |out| write!(out, "first")).unwrap();
    fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
    write_whole(&link, |out| write!(out, "second")).unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::read(&real).unwrap(), b"second");
    assert_eq!(real.metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[cfg(unix)]
#[test]
fn pipes_and_descriptors_are_written_through() {
    use std::os::fd::AsRawFd;
    let (reader, writer) = io::pipe().unwrap();
    write_whole(format!("/dev/fd/{}", writer.as_raw_fd()), |out| write!(out, "piped")).unwrap();
    drop(writer);
    assert_eq!(io::read_to_string(reader).unwrap(), "piped");

    let folder = Folder::new();
    let log = fs::File::options().append(true).open(folder.write("log", "one ")).unwrap();
    write_whole(format!("/dev/fd/{}", log.as_raw_fd()), |out| write!(out, "two")).unwrap();
    assert_eq!(fs::read(folder.path("log")).unwrap(), b"one two");
}
