//! The viewer under Xvfb, worked with real mouse and key events.

mod desktop;

use vk_subdiv::{Crease, formats};

use crate::files;
use crate::shell::{Shell, assert_failed};
use desktop::{Desktop, Picture, Viewer};

/// The panel takes 290 pixels, which leaves a picture of 600 by 600.
const WINDOW: &str = "--size 890x600 --background 000000 --shading headlight";
/// The cube's front face then reaches 150 pixels from the picture's centre.
const FACING_CUBE: &str = "cube.obj --eye 0,0,3 --target 0,0,0 --fov 90";
const CENTRE: [u32; 2] = [300, 300];
const TOP_EDGE: [u32; 2] = [300, 152];
const RIGHT_EDGE: [u32; 2] = [448, 300];
const EMPTY: [u32; 2] = [40, 500];

#[test]
fn an_edge_is_picked_sharpened_and_saved() {
    let desktop = Desktop::new();
    let mut viewer = desktop.view(&format!("{FACING_CUBE} {WINDOW}"));
    let smooth = viewer.screenshot();
    assert_eq!([smooth.width, smooth.height()], [600, 600]);

    viewer.click(TOP_EDGE);
    viewer.wait_for_screen("the selection", |screen| screen.at([200, 150]) == [255; 3]);
    viewer.drag(1, TOP_EDGE, [450, 152]);
    viewer.wait_for_title("cube.obj*");
    let creased = viewer.screenshot();
    assert!(creased.covered() > smooth.covered() * 21 / 20, "the surface did not follow");

    viewer.click(RIGHT_EDGE);
    viewer.input("key bracketright bracketright bracketright bracketleft ctrl+s");
    viewer.wait_for_log("saved cube-1.obj");
    viewer.wait_for_title("cube.obj");
    let cage = formats::read_cage(desktop.shell.path("cube-1.obj")).unwrap();
    let crease = |vertices, sharpness| Crease { vertices, sharpness };
    assert_eq!(cage.desc().creases, [crease([6, 7], 3.0), crease([5, 7], 1.0)]);

    let is_warm = |[red, _, blue]: [u8; 3]| red > 240 && blue < 80;
    let is_blue = |[red, _, blue]: [u8; 3]| red < 120 && blue > 230;
    viewer.input("key r");
    let creases = viewer.screenshot();
    assert!(is_warm(creases.at([300, 150])) && creases.count(is_blue) == 0);
    viewer.input("key c");
    assert!(viewer.screenshot().count(is_blue) > 600);
    viewer.quit();
}

#[test]
fn creases_are_undone_and_never_dropped_unasked() {
    let desktop = Desktop::new();
    let mut viewer = desktop.view(&format!("{FACING_CUBE} {WINDOW} --tess 4"));
    let smooth = viewer.screenshot();
    viewer.click(TOP_EDGE);
    viewer.drag(1, TOP_EDGE, [450, 152]);
    viewer.input("key bracketright");
    viewer.wait_for_title("cube.obj*");
    viewer.input("key ctrl+z ctrl+z");
    viewer.wait_for_title("cube.obj");
    assert!(viewer.screenshot() == smooth, "the surface did not go back");
    viewer.input("key ctrl+shift+z");
    let creased = viewer.screenshot();
    assert!(creased != smooth, "the crease did not come again");

    viewer.input("key ctrl+q Escape");
    viewer.open("sheet.obj");
    viewer.input("key Escape");
    assert!(viewer.screenshot() == creased, "the model did not stay");
    viewer.open("sheet.obj");
    viewer.input("key Return");
    viewer.wait_for_title("sheet.obj");
    let cage = formats::read_cage(desktop.shell.path("cube-1.obj")).unwrap();
    assert_eq!(cage.desc().creases, [Crease { vertices: [6, 7], sharpness: 3.0 }]);
    viewer.quit();
}

#[test]
fn the_camera_moves_and_the_triangles_can_stay_behind() {
    let desktop = Desktop::new();
    let mut viewer = desktop.view(&format!("{FACING_CUBE} {WINDOW} --edge-pixels 40"));
    let start = viewer.screenshot();
    viewer.drag(3, EMPTY, [240, 500]);
    let panned = viewer.screenshot();
    assert!(panned.at(CENTRE) == [0; 3] && panned.at([500, 300]) != [0; 3]);
    viewer.input("key f");
    let framed = viewer.screenshot();
    assert!(framed.at(CENTRE) != [0; 3] && framed.covered() > start.covered());

    viewer.input("key t");
    viewer.drag(1, EMPTY, [140, 540]);
    assert!(viewer.screenshot() != framed, "the camera did not orbit");
    viewer.input("mousemove 300 300 click --repeat 3 --delay 1 4");
    viewer.input("key w");
    // The wheel's motion is spread over several frames.
    let mut frozen = viewer.screenshot();
    viewer.wait_for("the zoom to end", |viewer| {
        (std::mem::replace(&mut frozen, viewer.screenshot()) == frozen).then_some(())
    });
    assert!(frozen.covered() > framed.covered() * 3 / 2, "the camera did not zoom");
    viewer.input("key t");
    assert!(viewer.screenshot() != frozen, "the triangles were not frozen");
    viewer.quit();
}

#[test]
fn it_survives_resizing_hiding_and_a_bad_file() {
    let desktop = Desktop::new();
    desktop.shell.write("bad.obj", "v 0 0 0\nf 1 2 3\n");
    let mut viewer = desktop.view(&format!("{FACING_CUBE} {WINDOW}"));
    let before = viewer.screenshot();

    viewer.open("bad.obj");
    viewer.wait_for_log("error: bad.obj");
    let is_alarm = |[red, green, _]: [u8; 3]| red > 100 && green < 40;
    viewer.wait_for_screen("the message", |screen| screen.count(is_alarm) > 2000);
    assert!(viewer.screenshot() == before, "the model did not stay");

    viewer.window("windowunmap --sync", "");
    viewer.window("windowmap --sync", "");
    viewer.focus();
    for size in ["1 1", "200 700", "1000 400"] {
        viewer.window("windowsize --sync", size);
        let picture = viewer.screenshot();
        assert_eq!(picture.height().to_string(), size.split(' ').next_back().unwrap());
    }
    let wide = viewer.screenshot();
    assert_eq!(wide.width, 710);
    let (centre, lit) = ([355, 200], wide.at([355, 200]));
    assert_ne!(lit, [0; 3]);
    viewer.wait_for_screen("the new size", |screen| {
        screen.at(centre) == lit && screen.at([998, 398]) != [0; 3]
    });

    viewer.open("sheet.obj");
    viewer.wait_for_title("sheet.obj");
    assert!(viewer.screenshot().covered() > 2 * wide.covered());
    viewer.quit();
}

#[test]
fn the_panel_changes_the_tables_and_undoes_what_cannot_be_built() {
    let desktop = Desktop::new();
    let mut viewer = desktop.view(&format!("{FACING_CUBE} {WINDOW} --tess 4"));
    let smooth = viewer.screenshot();
    // Menus and their items are 22 pixels apart, and a menu opens just below its button.
    let choose = |viewer: &mut Viewer, menu: u32, item: u32| {
        let row = 94 + 22 * menu;
        viewer.click([780, row]);
        let is_chosen = |[red, _, blue]: [u8; 3]| red < 20 && blue > 100;
        viewer.wait_for_screen("the menu", |it| {
            (0..4).any(|item| is_chosen(it.at([850, row + 25 + 22 * item])))
        });
        viewer.click([780, row + 25 + 22 * item]);
    };
    let (method, scheme, acc, bilinear) = (0, 1, 3, 3);
    choose(&mut viewer, scheme, bilinear);
    let flat = viewer.screenshot();
    assert!(smooth.covered() < 40_000 && flat.covered() == 300 * 300);

    choose(&mut viewer, method, acc);
    viewer.wait_for_log("the acc method needs the Catmull-Clark scheme");
    assert!(viewer.screenshot() == flat, "the model did not stay");
    viewer.click(TOP_EDGE);
    viewer.input("key bracketright");
    viewer.screenshot();
    assert_eq!(viewer.log().matches("error:").count(), 1, "the method was not undone");
    viewer.input("key ctrl+q d");
    viewer.wait_for_exit();
}

#[test]
fn a_clip_is_stepped_scrubbed_and_played() {
    let desktop = Desktop::new();
    files::write_walk(&desktop.shell);
    let camera = "--eye 0,0,4 --target 0,0,0 --fov 90";
    let mut viewer = desktop.view(&format!("walk_#.obj --time 0.001 {camera} {WINDOW}"));
    let [first, second, last] = [300, 371, 441].map(|column| [column, 283]);
    let covers = |picture: &Picture| [first, second, last].map(|at| picture.at(at) != [0; 3]);
    assert_eq!(covers(&viewer.screenshot()), [true, false, false]);
    viewer.input("key Right");
    assert_eq!(covers(&viewer.screenshot()), [false, true, false]);
    viewer.drag(1, [300, 583], [590, 583]);
    assert_eq!(covers(&viewer.screenshot()), [false, false, true]);
    viewer.input("key space");
    viewer.wait_for_screen("the clip to loop", |screen| covers(screen)[0]);
    viewer.quit();
}

#[test]
fn warnings_and_shortfalls_show_in_the_window() {
    let desktop = Desktop::new();
    desktop.shell.write("odd.obj", format!("mtllib gone.mtl\nusemtl a\n{}", files::SHEET));
    // The sheet is 300 pixels wide, which would take 3,000 segments.
    let camera = "--eye 0,0,2 --target 0,0,0 --fov 90";
    let mut viewer = desktop.view(&format!("odd.obj {camera} {WINDOW} --edge-pixels 0.1"));
    let is_banner =
        |[red, green, blue]: [u8; 3]| red.abs_diff(125) < 3 && green.abs_diff(85) < 3 && blue < 13;
    let is_heading =
        |[red, green, blue]: [u8; 3]| red > 200 && (100..170).contains(&green) && blue < 13;
    viewer.wait_for_screen("both", |it| it.count(is_banner) > 2000 && it.count(is_heading) > 20);
    viewer.wait_for_log("coarser than was asked");
    viewer.quit();
}

#[test]
fn the_demo_plays_for_some_frames() {
    let desktop = Desktop::new();
    let output = desktop.command("--frames 3 --size 640x480").output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn a_missing_display_or_model_is_named() {
    let shell = Shell::new();
    let without_display = |line| shell.command(line).env_remove("DISPLAY").output().unwrap();
    assert_failed(&without_display("view cube.obj"), 1, "cannot open a window");
    assert_failed(&without_display("view none.obj"), 1, "none.obj");
}
