//! A saved file keeps its ACL and its other extended attributes.

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::Path;

use gcl_serde::Options;

use crate::support::folder;

const ACCESS_ACL: &str = "system.posix_acl_access";

/// `user::rw-, user:4242:rw-, group::---, mask::rw-, other::---`, as Linux stores it.
fn acl_with_one_named_user() -> Vec<u8> {
    let mut bytes = 2_u32.to_le_bytes().to_vec();
    let none = u32::MAX;
    for (tag, rights, id) in
        [(1_u16, 6_u16, none), (2, 6, 4242), (4, 0, none), (16, 6, none), (32, 0, none)]
    {
        bytes.extend(tag.to_le_bytes());
        bytes.extend(rights.to_le_bytes());
        bytes.extend(id.to_le_bytes());
    }
    bytes
}

/// Saves an edit, and checks that it took a rename, which loses all that is not copied.
fn edit(path: &Path) {
    let inode = path.metadata().unwrap().ino();
    let mut editor = Options::new().edit(path).unwrap();
    editor.set("a", 2).and_then(|()| editor.save()).unwrap();
    assert_eq!(fs::read_to_string(path).unwrap(), "a = 2");
    assert_ne!(path.metadata().unwrap().ino(), inode);
}

#[test]
fn the_acl_and_other_attributes_stay() {
    let root = folder(&[("a.gcl", "a = 1")]);
    let path = root.path().join("a.gcl");
    xattr::set(&path, ACCESS_ACL, &acl_with_one_named_user()).unwrap();
    xattr::set(&path, "user.origin", b"setup").unwrap();
    edit(&path);
    assert_eq!(xattr::get(&path, ACCESS_ACL).unwrap(), Some(acl_with_one_named_user()));
    assert_eq!(xattr::get(&path, "user.origin").unwrap().unwrap(), b"setup");
}

#[test]
fn the_folders_default_acl_is_not_gained() {
    let root = folder(&[("a.gcl", "a = 1")]);
    let path = root.path().join("a.gcl");
    fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
    xattr::set(root.path(), "system.posix_acl_default", &acl_with_one_named_user()).unwrap();
    edit(&path);
    assert_eq!(xattr::get(&path, ACCESS_ACL).unwrap(), None);
    assert_eq!(path.metadata().unwrap().mode() & 0o777, 0o640);
}
