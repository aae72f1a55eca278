//! OBJ files that must be refused, with the place and the cause.

use crate::obj::HOUSE;
use crate::{Folder, assert_says};
use vk_subdiv::formats::{FormatCause, parse_obj, read};
use vk_subdiv::limits::{MAX_FACE_SIZE, MAX_FACES, MAX_POINTS, MAX_SUBSETS, MAX_VALENCE};

#[test]
fn a_bad_line_is_named_with_its_cause() {
    let cases = [
        ("f 1 2 7", "vertex 7, but there are only 6"),
        ("f 1 2 0", "vertex 0, but they count from 1"),
        ("f 1 2 -7", "vertex -7, but only 6 come before it"),
        ("f 1 2 4294967297", "`4294967297` is not a vertex index"),
        ("f 1 2 3.0", "`3.0` is not a vertex index"),
        ("f 1/1 2/1 3/1", "UV 1, but there are only 0"),
        ("f 1/1 2/1 3/2\nvt 0 0", "UV 2, but there are only 1"),
        ("f 1//1 2//1 3//2\nvn 0 0 1", "normal 2, but there are only 1"),
        ("f 1 2", "three vertices, not 2"),
        ("v 1 2", "three numbers"),
        ("v 1 2 nan", "`nan` is not a finite number"),
        ("v 1 2 -1.#IND", "`-1.#IND` is not a finite number"),
        ("v 1 2 1e39", "`1e39` is not a finite number"),
        ("v 1 2 1e19", "past the limit of 1e18"),
        ("v 1 2 3 1e300 0 0", "out of range"),
        ("v 1 2 3 4 5", "five numbers"),
        ("v 1, 2, 3", "comma"),
        ("v 1.234,5 2 3", "comma"),
        ("v\u{a0}1 2 3", "is not an OBJ statement"),
        ("v 1 2 \x1b[2J", "`\\u{1b}[2J` is not a number"),
        ("v 1 2 \0 3", "NUL"),
        ("vt inf 0", "not a finite number"),
        ("t crease 2/1/0 0 2 1", "vertices 0 and 2 (counting from 0), which share no edge"),
        ("t crease 2/1/0 0 6 1", "vertex 6, but there are only 6"),
        ("t crease 2/1/0 0 -1 1", "`-1` is not an index"),
        ("t crease 2/1/0 0 1 NaN", "not a finite number"),
        ("t corner 1/1/0 6 1", "vertex 6, but there are only 6"),
        ("t hole 1/0/0 2", "face 2, but there are only 2"),
        ("t creasescalar 2/1/0 0 1 2", "out of range"),
        ("t attribute 2/4/0 1 6 0 0 0 0", "vertex 6, but there are only 6"),
        ("t attribute 2/4/0 4294967295 0 0 0 0 0", "limit"),
        ("t interpolateboundary 1/0/0 3", "one of 0, 1, 2, not `3`"),
    ];
    for (bad, cause) in cases {
        for end in ["\n", "\r\n", "\r"] {
            let text = format!("{HOUSE}g a \\\n b\n\n{bad}\ng c\n").replace('\n', end);
            let error = parse_obj(text).expect_err(bad);
            assert_eq!(error.line, Some(12), "{error}");
            assert_says(error, cause);
        }
    }
}

#[test]
fn a_file_that_stops_within_a_statement_is_called_cut_short() {
    for end in ["v 1 2", "v 1 2 -", "f 1 2", "vt 0 0\nf 1/1 2/1 3/", "f 1 2 3 \\", "t hole 2/0/0 1"]
    {
        assert_says(parse_obj(format!("{HOUSE}{end}")).unwrap_err(), "cut short");
    }
    assert_says(parse_obj(b"\xff\xfev\0 \x001").unwrap_err(), "cut short");
}

#[test]
fn a_file_with_nothing_to_draw_says_so() {
    for text in ["", " \n\n", "\u{feff}", "\0\0\0\0"] {
        assert_says(parse_obj(text).unwrap_err(), "the file is empty");
    }
    assert_says(parse_obj("v 0 0 0\nv 1 0 0\nl 1 2\n").unwrap_err(), "the file has no faces");
}

#[test]
fn errors_name_the_file() {
    let folder = Folder::new();
    let path = folder.write("bad.obj", "v 0 0 0\nf 1 1\n");
    let expected = format!("{}:2: a face needs three vertices, not 2", path.display());
    assert_eq!(read(&path).unwrap_err().to_string(), expected);
    let missing = read(folder.path("gone.obj")).unwrap_err();
    assert!(matches!(missing.cause, FormatCause::Io(_)));
    assert_says(missing, "gone.obj: ");
    assert_says(read(folder.write("a.max", "")).unwrap_err(), "a.max: a model's name must end in");
}

#[test]
fn limits_hold_at_the_line_that_passes_them() {
    let refused = |more: String, line: usize, limit: usize| {
        let error = parse_obj(format!("{HOUSE}{more}")).unwrap_err();
        assert_eq!(error.line, Some(line as u32), "{error}");
        assert_says(error, &format!("limit of {limit}"));
    };
    refused(format!("f{}\n", " 1".repeat(MAX_FACE_SIZE + 1)), 9, MAX_FACE_SIZE);
    refused("f 1 2 3\n".repeat(MAX_FACES), 7 + MAX_FACES, MAX_FACES);
    refused("f 2 6 1\n".repeat(MAX_VALENCE), 2, MAX_VALENCE);
    refused(
        (0..MAX_SUBSETS).map(|n| format!("usemtl {n}\n")).collect(),
        8 + MAX_SUBSETS,
        MAX_SUBSETS,
    );
    // A count that the line cannot back allocates nothing.
    let boast = parse_obj(format!("{HOUSE}t hole 4000000000/0/0 1\n")).unwrap();
    assert!(boast.desc().holes.is_empty());
}

#[test]
fn a_large_file_is_counted_before_it_is_parsed() {
    let error = parse_obj("v not yet parsed\n".repeat(MAX_POINTS + 1)).unwrap_err();
    assert_says(error, &format!("line {0}: {0} vertices are more than the limit", MAX_POINTS + 1));
}

#[cfg(unix)] // Where a file's length costs no space.
#[test]
fn a_huge_file_is_refused_unread() {
    let folder = Folder::new();
    std::fs::File::create(folder.path("huge.obj")).unwrap().set_len(5 << 30).unwrap();
    assert_says(read(folder.path("huge.obj")).unwrap_err(), "limit of 1024 MiB");
}
