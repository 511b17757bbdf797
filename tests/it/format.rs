//! `tombac fmt`: what it does to files. The style is tested in its crate.

use std::fs;

use crate::support::Folder;

const UNTIDY: &str = "sig A{}";
const TIDY: &str = "sig A {}\n";

fn read(folder: &Folder, name: &str) -> String {
    fs::read_to_string(folder.path().join(name)).unwrap()
}

#[test]
fn check_only_reports() {
    let folder = Folder::with_model(UNTIDY);
    folder.write("tidy.als", TIDY);
    let ran = folder.tombac(&["fmt", "--check", "m.als", "tidy.als"]);
    assert_eq!((ran.status, &*ran.stdout, &*read(&folder, "m.als")), (1, "m.als\n", UNTIDY));
    assert_eq!(folder.tombac(&["fmt", "--check", "tidy.als"]).status, 0);
}

#[test]
fn a_bad_file_is_left_alone_and_the_others_are_formatted() {
    let folder = Folder::with_model(UNTIDY);
    folder.write("bad.als", "sig A{}\nsig{");
    let ran = folder.tombac(&["fmt", "bad.als", "missing.als", "m.als"]);
    assert!(ran.status == 2 && ran.stderr.contains("bad.als:2:") && ran.stderr.contains("missing.als"), "{ran:?}");
    assert_eq!((&*read(&folder, "bad.als"), &*read(&folder, "m.als")), ("sig A{}\nsig{", TIDY));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[cfg(unix)]
#[test]
fn links_and_permissions_are_respected() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};

    let folder = Folder::with_model(UNTIDY);
    let (model, link) = (folder.path().join("m.als"), folder.path().join("link.als"));
    symlink("m.als", &link).unwrap();
    fs::set_permissions(&model, fs::Permissions::from_mode(0o444)).unwrap();
    assert_eq!((folder.tombac(&["fmt", "link.als"]).status, &*read(&folder, "m.als")), (2, UNTIDY));

    fs::set_permissions(&model, fs::Permissions::from_mode(0o640)).unwrap();
    assert_eq!((folder.tombac(&["fmt", "link.als"]).status, &*read(&folder, "m.als")), (0, TIDY));
    let written = fs::metadata(&model).unwrap();
    assert!(link.is_symlink());
    assert_eq!(written.mode() & 0o777, 0o640);

    assert_eq!(folder.tombac(&["fmt", "m.als"]).status, 0);
    assert_eq!(fs::metadata(&model).unwrap().ino(), written.ino());
}
