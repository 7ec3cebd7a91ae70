//! `vgram fmt`

use std::fs;
use std::path::Path;
use std::process::Output;

use serde_json::json;

use crate::{pipe, shown};

const UNTIDY: &str = "S->\"é\" ;\r\n";
const TIDY: &str = "S -> \"é\";\r\n";

fn fmt(folder: &Path, arguments: &[&str]) -> Output {
    vgram_tests::vgram().current_dir(folder).arg("fmt").args(arguments).output().unwrap()
}

#[test]
fn check_only_reports_and_a_tidy_file_is_not_touched() {
    let folder = tempfile::tempdir().unwrap();
    let [tidy, untidy] = ["tidy.vgram", "untidy.vgram"].map(|name| folder.path().join(name));
    fs::write(&tidy, TIDY).unwrap();
    fs::write(&untidy, UNTIDY).unwrap();
    fs::File::options().write(true).open(&tidy).unwrap().set_modified(std::time::UNIX_EPOCH).unwrap();

    let checked = fmt(folder.path(), &["--check", "tidy.vgram", "untidy.vgram"]);
    assert_eq!((checked.status.code(), shown(&checked.stdout)), (Some(1), "untidy.vgram: not formatted\n"));
    assert_eq!(fs::read_to_string(&untidy).unwrap(), UNTIDY);

    let lines = vgram_tests::json_lines(&fmt(folder.path(), &["--format", "json", "tidy.vgram", "untidy.vgram"]));
    assert_eq!(
        lines,
        [json!({"file": "tidy.vgram", "changed": false}), json!({"file": "untidy.vgram", "changed": true})]
    );
    assert_eq!(fs::read_to_string(&untidy).unwrap(), TIDY);
    assert_eq!(fs::metadata(&tidy).unwrap().modified().unwrap(), std::time::UNIX_EPOCH);
    assert!(fmt(folder.path(), &["--check", "."]).status.success());
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn a_file_with_syntax_errors_is_refused_and_the_rest_go_on() {
    let folder = tempfile::tempdir().unwrap();
    let files = [("a.vgram", "S->\"a\""), ("b.vgram", "terminal a=re\"(\";S->a;"), ("c.vgram", "S->undefined;")];
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    let output = fmt(folder.path(), &["."]);
    assert_eq!(output.status.code(), Some(1));
    assert!(shown(&output.stderr).contains("a.vgram:1:") && shown(&output.stderr).contains("b.vgram:1:"));
    let texts = files.map(|(name, _)| fs::read_to_string(folder.path().join(name)).unwrap());
    assert_eq!(texts, [files[0].1, files[1].1, "S -> undefined;\n"]);
    assert_eq!(fmt(folder.path(), &["missing.vgram"]).status.code(), Some(2));
}

#[test]
fn the_encoding_is_kept() {
    let encoders: [fn(&str) -> Vec<u8>; 6] = [
        |text| text.into(),
        |text| format!("\u{feff}{text}").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.chars().map(|character| character as u8).collect(),
    ];
    let folder = tempfile::tempdir().unwrap();
    for encode in encoders {
        fs::write(folder.path().join("g.vgram"), encode(UNTIDY)).unwrap();
        assert!(fmt(folder.path(), &["g.vgram"]).status.success());
        assert_eq!(fs::read(folder.path().join("g.vgram")).unwrap(), encode(TIDY));
        assert_eq!(pipe(&["fmt", "-"], encode(UNTIDY)).stdout, encode(TIDY));
    }
    assert_eq!(shown(&pipe(&["fmt", "-"], TIDY).stdout), TIDY);
}

#[cfg(unix)]
#[test]
fn links_and_permissions_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempfile::tempdir().unwrap();
    let [file, link] = ["file.vgram", "link.vgram"].map(|name| folder.path().join(name));
    fs::write(&file, UNTIDY).unwrap();
    symlink("file.vgram", &link).unwrap();
    for (mode, status, text) in [(0o444, 2, UNTIDY), (0o664, 0, TIDY)] {
        fs::set_permissions(&file, fs::Permissions::from_mode(mode)).unwrap();
        assert_eq!(fmt(folder.path(), &["link.vgram"]).status.code(), Some(status));
        assert_eq!(fs::read_to_string(&file).unwrap(), text);
        assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, mode);
        assert!(link.is_symlink());
    }
}
