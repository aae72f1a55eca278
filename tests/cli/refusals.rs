use crate::files;
use crate::shell::{Shell, assert_failed};

#[test]
fn a_wrong_call_has_status_2_and_names_the_flag() {
    let shell = Shell::new();
    shell.refuses("", 2, "Usage");
    shell.refuses("render cube.obj", 2, "--output");
    for flags in [
        "--tess 0",
        "--tess 1.5",
        "--tess 4 --error-pixels 1",
        "--error-pixels 0",
        "--error-pixels nan",
        "--edge-pixels inf",
        "--isolation 11",
        "--method best",
        "--eye 1,2",
        "--eye 1,2,nan",
        "--target 1e30,0,0",
        "--fov 180",
        "--size 0x10",
        "--size 16384x16384",
        "--size 100",
        "--samples 3",
        "--time nan",
        "--fps 0",
        "--frames 0",
        "--background red",
        "--displacement-scale inf",
        "--displacement-kind object-vector",
    ] {
        let flag = flags.split(' ').next().unwrap();
        shell.refuses(&format!("render cube.obj -o a.png {flags}"), 2, flag);
    }
    shell.refuses("bench cube.obj --rates tess=4,fine", 2, "--rates");
    shell.refuses("bench cube.obj --rates tess=4 --tess 2", 2, "--rates");
}

#[test]
fn outputs_and_the_camera_are_checked_before_the_model_is_read() {
    let shell = Shell::new();
    for (line, cause) in [
        ("render gone.obj -o nowhere/a.png", "nowhere/a.png: cannot write"),
        ("render gone.obj -o a.jpg", "must end in .png"),
        ("render gone.obj -o a.png --frames 2", "frame_####.png"),
        ("render gone.obj -o a.png --eye 1,2,3 --target 1,2,3", "eye and target"),
        ("export gone.obj -o a.stl", "must end in .ply or .obj"),
        ("export gone.obj -o a.obj --ptex", "Ptex"),
        ("bench gone.obj --svg nowhere/a.svg", "nowhere/a.svg: cannot write"),
    ] {
        shell.refuses(line, 1, cause);
    }
}

#[test]
fn bad_input_has_status_1_and_leaves_the_old_output() {
    let shell = Shell::new();
    files::write_walk(&shell);
    shell.write("old.png", "old");
    shell.write("broken.obj", "v 0 0 0\nf 1 2 3\n");
    shell.write("holes.obj", format!("{}t hole 1/0/0 0\n", files::SHEET));
    for (flags, cause) in [
        ("gone.obj", "gone.obj"),
        ("broken.obj", "broken.obj:2"),
        ("holes.obj", "no face has a surface"),
        ("cube.obj --displacement cube.obj", "not a PNG"),
        ("cube.obj --eye 0,0,0", "eye and target"),
        ("cube.obj --method acc --scheme loop", "Catmull-Clark"),
        ("cube.obj --clip run", "not animated"),
        ("walk_#.obj --clip 1", "0 \"walk\""),
        ("cube.obj --device no-such-device", "the devices are"),
    ] {
        shell.refuses(&format!("render {flags} -o old.png"), 1, cause);
    }
    assert_eq!(shell.read("old.png"), "old");
    shell.refuses("export --tess 400 -o a.ply", 1, "choose a coarser rate");
    shell.refuses("bench cube.obj --scheme loop --methods fas,acc --frames 1000000", 1, "Catmull");
    shell.write(
        "many.obj",
        files::SHEET.to_owned() + &"v 0 0 0\nv 1 0 0\nv 0 1 0\nf -3 -2 -1\n".repeat(17_000),
    );
    shell.refuses("bench many.obj --instances 65535", 1, "or draw less");
    shell.refuses("bench cube.obj --motion animated", 1, "no animation");
}

#[test]
fn without_a_driver_the_message_says_what_to_install_and_info_still_works() {
    let shell = Shell::new();
    let run = |line| {
        let none =
            ["VK_DRIVER_FILES", "VK_ICD_FILENAMES"].map(|name| (name, shell.path("no.json")));
        shell.command(line).envs(none).output().unwrap()
    };
    assert_failed(&run("render cube.obj -o a.png"), 1, "no Vulkan driver was found; install");
    assert!(run("info cube.obj").status.success());
}

#[test]
fn closed_streams_cause_no_panic() {
    let shell = Shell::new();
    for (line, status) in [("info cube.obj", 0), ("--help", 0), ("info gone.obj", 1), ("draw", 2)] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let ended = shell.command(line).stdout(writer.try_clone().unwrap()).stderr(writer).status();
        assert_eq!(ended.unwrap().code(), Some(status), "{line}");
    }
}
