//! Maps in every format.

use crate::{Folder, assert_says};
use exr::prelude::{AnyChannel, AnyChannels, FlatSamples, WritableImage, f16};
use png::{BitDepth, ColorType};
use std::io::Cursor;
use vk_subdiv::formats::{FormatError, read_color_image, read_image, write_png};
use vk_subdiv::{Image, Texels};

/// 32×16, with quarters of red, green (top), blue and white (bottom).
const JPEG: &[u8] = include_bytes!("files/quarters.jpg");
const GREY_JPEG: &[u8] = include_bytes!("files/quarters_grey_progressive.jpg");

fn decode(bytes: &[u8]) -> Result<Image, FormatError> {
    read_image(Folder::new().write("map", bytes))
}

/// One row of two texels.
fn png(color: ColorType, depth: BitDepth, samples: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 2, 1);
    encoder.set_color(color);
    encoder.set_depth(depth);
    if color == ColorType::Indexed {
        encoder.set_palette(&[1, 2, 3, 4, 5, 6]);
    }
    encoder.write_header().unwrap().write_image_data(samples).unwrap();
    bytes
}

/// One column of two texels.
fn exr(channels: &[(&str, [f32; 2])]) -> Vec<u8> {
    let channels = channels.iter().map(|&(name, values)| match name {
        "Y" => AnyChannel::new(name, FlatSamples::F16(values.map(f16::from_f32).to_vec())),
        _ => AnyChannel::new(name, FlatSamples::F32(values.to_vec())),
    });
    let image = exr::image::Image::from_channels((1, 2), AnyChannels::sort(channels.collect()));
    let mut bytes = Cursor::new(Vec::new());
    image.write().non_parallel().to_buffered(&mut bytes).unwrap();
    bytes.into_inner()
}

#[test]
fn every_kind_of_png_keeps_its_precision() {
    use {BitDepth::*, ColorType::*};
    let bytes = |texels: [[u8; 4]; 2]| Texels::Rgba8(texels.to_vec());
    let wide = [0, 0, 0x33, 0x33, 255, 255].repeat(2);
    let cases = [
        (png(Grayscale, One, &[0x40]), bytes([[0, 0, 0, 255], [255; 4]])),
        (png(GrayscaleAlpha, Eight, &[1, 2, 3, 4]), bytes([[1, 1, 1, 2], [3, 3, 3, 4]])),
        (png(Indexed, Four, &[0x10]), bytes([[4, 5, 6, 255], [1, 2, 3, 255]])),
        (png(Rgb, Eight, &[1, 2, 3, 4, 5, 6]), bytes([[1, 2, 3, 255], [4, 5, 6, 255]])),
        (png(Grayscale, Sixteen, &[0, 1, 255, 255]), Texels::Grey32(vec![1.0 / 65535.0, 1.0])),
        (png(Rgb, Sixteen, &wide), Texels::Rgba32(vec![[0.0, 0.2, 1.0, 1.0]; 2])),
    ];
    for (file, expected) in cases {
        assert_eq!(decode(&file).unwrap().texels(), &expected);
    }
}

#[test]
fn a_16_bit_colour_map_is_made_linear_but_for_its_alpha() {
    let file = png(ColorType::Rgba, BitDepth::Sixteen, &[0x33; 16]);
    let image = read_color_image(Folder::new().write("map.png", file)).unwrap();
    let Texels::Rgba32(texels) = image.texels() else { panic!("{image:?}") };
    assert!((texels[0][0] - 0.033_105).abs() < 1e-6 && texels[0][3] == 0.2, "{texels:?}");
}

#[test]
fn written_pngs_read_back() {
    let folder = Folder::new();
    for texels in [
        Texels::Rgba8(vec![[1, 2, 3, 4], [5, 6, 7, 8]]),
        Texels::Grey32(vec![0.2, 1.0]),
        Texels::Rgba32(vec![[0.0, 0.2, 0.4, 1.0], [1.0; 4]]),
    ] {
        let image = Image::new(1, 2, texels).unwrap();
        write_png(folder.path("out.png"), &image).unwrap();
        assert_eq!(read_image(folder.path("out.png")).unwrap(), image);
    }
}

#[test]
fn jpegs_are_read_from_the_top_row() {
    let colors = [[255, 0, 0], [0, 255, 0], [0, 0, 255], [255; 3]];
    for (file, expected) in [(JPEG, colors), (GREY_JPEG, [[76; 3], [150; 3], [29; 3], [255; 3]])] {
        let image = decode(file).unwrap();
        assert_eq!((image.width(), image.height()), (32, 16));
        let Texels::Rgba8(texels) = image.texels() else { panic!("{image:?}") };
        for (at, rgb) in [0, 31, 15 * 32, 511].into_iter().zip(expected) {
            assert!((0..3).all(|n| texels[at][n].abs_diff(rgb[n]) < 5), "{:?}", texels[at]);
        }
    }
}

#[test]
fn exr_channels_are_found_by_name() {
    let values = [-2.5, 100.0];
    for name in ["Y", "R", "height"] {
        assert_eq!(
            decode(&exr(&[(name, values)])).unwrap().texels(),
            &Texels::Grey32(values.into())
        );
    }
    for [r, g, b] in [["R", "G", "B"], ["P.X", "P.Y", "P.Z"]] {
        let image = decode(&exr(&[(r, values), (g, [0.1; 2]), (b, [3.0; 2]), ("Z", [9.0; 2])]));
        let expected = values.map(|first| [first, 0.1, 3.0, 1.0]).to_vec();
        assert_eq!(image.unwrap().texels(), &Texels::Rgba32(expected));
    }
    assert_says(decode(&exr(&[("u", values), ("v", values)])).unwrap_err(), "neither RGB");
    assert_says(decode(&exr(&[("R", [0.0, f32::NAN])])).unwrap_err(), "row 1 is not finite");
}

#[test]
fn a_truncated_image_is_refused_or_whole() {
    let png = png(ColorType::Rgb, BitDepth::Eight, &[9; 6]);
    for file in [&png, JPEG, GREY_JPEG, &exr(&[("R", [1.0, 2.0])])] {
        let whole = decode(file).unwrap();
        for length in 0..file.len() {
            match decode(&file[..length]) {
                Ok(image) => assert!(image == whole, "{length} of {} bytes", file.len()),
                Err(error) => assert_says(error, "map: "),
            }
        }
    }
}

#[test]
fn a_size_past_the_limits_is_refused_from_the_header() {
    let mut png = Vec::new();
    drop(png::Encoder::new(&mut png, 16000, 16000).write_header().unwrap());
    let after = |file: &[u8], mark: &[u8]| {
        file.windows(mark.len()).position(|window| window == mark).unwrap() + mark.len()
    };
    let mut jpeg = JPEG.to_vec();
    jpeg[after(JPEG, &[0xff, 0xc0]) + 3..][..4]
        .copy_from_slice(&[16000u16.to_be_bytes(); 2].concat());
    let mut exr = exr(&[("R", [0.0; 2])]);
    let window = after(&exr, b"dataWindow\0box2i\0") + 4;
    exr[window + 8..][..8].copy_from_slice(&[15999u32.to_le_bytes(); 2].concat());
    for file in [png, jpeg, exr] {
        assert_says(decode(&file).unwrap_err(), "16000x16000 is outside the limits");
    }
}

/// 3×2 texels in 8 bits: red, green, blue over black, grey 128, white. Written by Pillow and
/// ImageMagick.
#[cfg(all(feature = "bmp", feature = "tga", feature = "tiff", feature = "webp"))]
#[test]
fn the_other_formats_are_read_from_the_top_row_and_refused_when_cut_short() {
    let rgb = [[255, 0, 0], [0, 255, 0], [0, 0, 255], [0; 3], [128; 3], [255; 3]];
    let expected = Texels::Rgba8(rgb.map(|[r, g, b]| [r, g, b, 255]).into());
    for name in [
        "six.bmp",
        "six_palette.bmp",
        "six.tga",
        "six_packed_top_down.tga",
        "six.webp",
        "six_lzw.tif",
        "six_planar.tif",
        "six_tiled_bottom_up.tif",
    ] {
        let file = std::fs::read(crate::sample_file(name)).unwrap();
        assert_eq!(decode(&file).unwrap().texels(), &expected, "{name}");
        for length in 0..file.len() {
            match decode(&file[..length]) {
                Ok(image) => assert_eq!(image.texels(), &expected, "{length} bytes of {name}"),
                Err(error) => assert_says(error, "map: "),
            }
        }
        // Any one byte may be wrong without a panic.
        for (at, byte) in (0..file.len()).flat_map(|at| [(at, 0), (at, 5), (at, 0xff)]) {
            let damaged = [&file[..at], &[byte], &file[at + 1..]].concat();
            decode(&damaged).err().into_iter().for_each(|error| assert_says(error, "map: "));
        }
    }
}

#[cfg(feature = "tiff")]
#[test]
fn a_tiff_keeps_its_precision() {
    use tiff::encoder::{TiffEncoder, TiffValue, colortype};
    fn file<Color: colortype::ColorType>(samples: &[Color::Inner]) -> Vec<u8>
    where
        [Color::Inner]: TiffValue,
    {
        let mut bytes = Cursor::new(Vec::new());
        TiffEncoder::new(&mut bytes).unwrap().write_image::<Color>(1, 2, samples).unwrap();
        bytes.into_inner()
    }
    let vectors = [[-1.5, 0.0, 9.0, 1.0], [1e-7, 2.0, 3.0, 1.0]];
    for (file, expected) in [
        (file::<colortype::Gray16>(&[1, 65535]), Texels::Grey32(vec![1.0 / 65535.0, 1.0])),
        (file::<colortype::Gray32Float>(&[-2.5, 100.0]), Texels::Grey32(vec![-2.5, 100.0])),
        (file::<colortype::RGB16>(&[0x3333; 6]), Texels::Rgba32(vec![[0.2, 0.2, 0.2, 1.0]; 2])),
        (file::<colortype::RGBA32Float>(vectors.as_flattened()), Texels::Rgba32(vectors.into())),
    ] {
        assert_eq!(decode(&file).unwrap().texels(), &expected);
    }
    assert_says(decode(&file::<colortype::CMYK8>(&[0; 8])).unwrap_err(), "neither grey nor RGB");
}
