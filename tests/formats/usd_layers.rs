//! The encodings of USD layers: the forms of text, old binary files and packages.

use super::poses::assert_posed;
use super::usd::{TRIANGLE, binary};
use super::{Folder, assert_says};
use vk_subdiv::formats;

const ON_THE_AXES: [[f32; 3]; 3] = [[1., 0., 0.], [0., 1., 0.], [0., 0., 1.]];

fn triangle() -> String {
    format!(
        "#usda 1.0\n(defaultPrim = \"M\")\ndef Mesh \"M\" (hidden = false) {{\n{TRIANGLE}\n}}\n"
    )
}

#[test]
fn text_is_read_in_the_forms_that_pixars_reader_takes() {
    let folder = Folder::new();
    let metadata = [
        "active = True",
        "'a comment'; doc = '''it's \"\\'''' ; displayName = \"\\x41\\101\"",
        "assetInfo = { asset identifier = @a b.usd@\n dictionary more = { int2 \"a b\" = (1, 2) } }",
        "prepend apiSchemas = [\"A\",]\n delete inactiveIds = [1]\n reorder references = None",
        "symmetryFunction =\n permission = private\n unknown = [(1, 2), @a@, </b>]",
    ];
    let statements = [
        "// a comment\n/* another\n*/ # and a third",
        "custom asset source = \"quad.ma\"",
        "asset a.timeSamples = {0: @a.png@, 1: @@@b@c@@@, 2: None,}",
        "bool b.timeSamples = {-1e2: true, .5: 0}; bool c = \"yes\"",
        "varying rel r; rel r.default = </M>; rel s = [<../M>, <.points>] (doc = \"\")",
        "config float größe:ü = -inf\n opaque o\n uint64[] u = [18446744073709551615]",
        "int[] e = edit [append 1; write 2 to [0]]\n float f = AnimationBlock",
        "future3x[] g = [(1, [2])]\n matrix2d m = ((1, 0), (0, 1))\n token def = \"class\"",
        "reorder properties = [\"points\"]\n reorder rel t = </M>\n token outputs:o = </M.outputs:p>",
    ];
    let mut texts: Vec<_> = ["#usda 1.0 \t", "#usda 1.1", "#usda 1.0.32", "\u{feff}#usda 1.4"]
        .map(|header| triangle().replace("#usda 1.0", header))
        .into();
    texts.extend(metadata.map(|entry| triangle().replace("hidden = false", entry)));
    texts.extend(statements.map(|more| triangle().replace("\n}", &format!("\n{more}\n}}"))));
    texts.push(triangle().replace("(1,0,0)", "( 1. , -.0, 0e+3, )").replace("[3]", "[3.0]"));
    for text in texts {
        let scene = formats::read(folder.write("form.usda", &text));
        let scene = scene.unwrap_or_else(|error| panic!("{error} in {text}"));
        assert_eq!(scene.warnings, [""; 0]);
        assert_posed(&scene, 0, 0.0, 0, &ON_THE_AXES);
    }
}

#[test]
fn what_is_not_read_is_said_plainly() {
    let folder = Folder::new();
    let refusal = |name, bytes: Vec<u8>| formats::read(folder.write(name, bytes)).unwrap_err();
    let edited = triangle().replace("[0, 1, 2]", "edit [append 2]");
    assert_says(
        refusal("a.usda", edited.into()),
        "an edit of a weaker layer's array, which is not",
    );
    let wide =
        format!("\u{feff}{}", triangle()).encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_says(refusal("a.usda", wide), "the text is UTF-16");
    let mut newer = binary(&triangle());
    newer[9] = 99;
    assert_says(refusal("a.usdc", newer), "binary USD 0.99.0 is too new");
    assert_says(refusal("a.usdz", b"PK and no more".into()), "not a whole ZIP archive");
}

#[test]
fn packages_hold_packages_and_layers_name_files_in_them() {
    let folder = Folder::new();
    let pack = |name, entries: &[(&str, &[u8])]| {
        let mut package = openusd::usdz::ArchiveWriter::create(folder.path(name)).unwrap();
        entries.iter().for_each(|(name, bytes)| package.add_layer(name, bytes).unwrap());
        package.finish().unwrap();
        std::fs::read(folder.path(name)).unwrap()
    };
    let naming = |arc: &str| {
        format!("#usda 1.0\n(defaultPrim = \"R\")\ndef \"R\" (references = @{arc}@) {{}}")
    };
    let inner = pack(
        "inner.usdz",
        &[("top/root.usda", naming("../m.usd").as_bytes()), ("m.usd", &binary(&triangle()))],
    );
    pack("outer.usdz", &[("root.usda", naming("in/a.usdz").as_bytes()), ("in/a.usdz", &inner)]);
    let named = folder.write("named.usda", naming("outer.usdz[in/a.usdz[m.usd]]"));
    for path in [folder.path("outer.usdz"), named] {
        assert_posed(&formats::read(path).unwrap(), 0, 0.0, 0, &ON_THE_AXES);
    }
}

fn words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

/// A triangle with one time sample, in a binary file from before tables were compressed.
fn old_binary(version: [u8; 3]) -> Vec<u8> {
    let tokens = "\0M\0Mesh\0primChildren\0specifier\0typeName\0default\0timeSamples\0\
                  faceVertexCounts\0faceVertexIndices\0points\0";
    let mut file = [&b"PXR-USDC"[..], &version, &[0; 77]].concat();
    let mut put = |numbers: &[u32]| {
        file.extend(words(numbers));
        (file.len() - 4 * numbers.len()) as u32
    };
    // A value's word is its place or itself, then its type and flags. An array starts with its rank.
    let (array, inline) = (0x8000_0000, 0x4000_0000);
    let children = [put(&[1, 0, 1]), 41 << 16];
    let counts = [put(&[1, 1, 3]), array | 3 << 16];
    let indices = [put(&[1, 3, 0, 1, 2]), array | 3 << 16];
    let points = put(&[&[1, 3], bytemuck::cast_slice(ON_THE_AXES.as_flattened())].concat());
    let times = put(&[1, 0, 0, 0]);
    let samples = [put(&[8, 0, times, 48 << 16, 8, 0, 1, 0, points, array | 24 << 16]), 46 << 16];
    let (def, mesh) = ([0, inline | 42 << 16], [2, inline | 11 << 16]);
    let fields = [(3, children), (4, def), (5, mesh), (6, counts), (6, indices), (7, samples)];
    let padding = &[0][..usize::from(version[1] == 0)];
    let padded = |rows: [[u32; 3]; 5]| rows.map(|row| words(&[padding, &row].concat())).concat();
    let end = u32::MAX;
    let sections = [
        ("TOKENS", 11, [words(&[tokens.len() as u32, 0]), tokens.into()].concat()),
        ("STRINGS", 0, Vec::new()),
        ("FIELDS", 6, fields.map(|(name, [low, high])| words(&[0, name, low, high])).concat()),
        ("FIELDSETS", 11, words(&[0, end, 1, 2, end, 3, end, 4, end, 5, end])),
        ("PATHS", 5, padded([[0, 0, 1], [1, 1, 1], [2, 8, 6], [3, 9, 6], [4, 10, 4]])),
        ("SPECS", 5, padded([[0, 0, 7], [1, 2, 6], [2, 5, 1], [3, 7, 1], [4, 9, 1]])),
    ];
    let mut contents = words(&[6, 0]);
    for (name, count, rows) in sections {
        contents.extend(name.bytes().chain([0; 16]).take(16));
        contents.extend(words(&[file.len() as u32, 0, 8 + rows.len() as u32, 0]));
        file.extend([words(&[count, 0]), rows].concat());
    }
    let contents_at = words(&[file.len() as u32]);
    file[16..20].copy_from_slice(&contents_at);
    [file, contents].concat()
}

#[test]
fn binary_files_from_before_version_0_4_are_read() {
    let folder = Folder::new();
    for version in [[0, 0, 1], [0, 3, 0]] {
        let scene = formats::read(folder.write("old.usdc", old_binary(version))).unwrap();
        assert_posed(&scene, 0, 0.0, 0, &ON_THE_AXES);
    }
    super::poses::survives_damage("old.usdc", &old_binary([0, 0, 1]));
}
