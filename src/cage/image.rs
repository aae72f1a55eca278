//! Maps in memory.

use crate::limits::{MAX_IMAGE_SIDE, MAX_IMAGE_TEXELS};

/// An image's texels, row by row from the top.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Texels {
    /// Eight bits a channel, as the file has them. The map's use decides the colour space.
    Rgba8(Vec<[u8; 4]>),
    /// One linear channel.
    Grey32(Vec<f32>),
    /// Four linear channels.
    Rgba32(Vec<[f32; 4]>),
}

/// Why texels do not make an image.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the messages describe the fields")]
pub enum ImageError {
    /// The image is empty or past a [limit](crate::limits).
    #[error(
        "an image of {width}x{height} is outside the limits: 1 to {MAX_IMAGE_SIDE} a side, {MAX_IMAGE_TEXELS} texels"
    )]
    Size { width: u32, height: u32 },
    /// The texels do not fill the image.
    #[error("an image of {width}x{height} was given {count} texels")]
    TexelCount { width: u32, height: u32, count: usize },
    /// A texel is NaN or infinite.
    #[error("the texel in column {x}, row {y} is not finite")]
    NotFinite { x: u32, y: u32 },
}

/// A displacement, colour or normal map, or a rendered picture. UV (0, 0) is its bottom left.
#[derive(Clone, Debug, PartialEq)]
pub struct Image {
    width: u32,
    height: u32,
    texels: Texels,
}

impl Image {
    /// Wraps `width` × `height` texels.
    ///
    /// # Errors
    /// The size is past a limit or not that of `texels`, or a texel is not finite.
    pub fn new(width: u32, height: u32, texels: Texels) -> Result<Self, ImageError> {
        Self::check_size(width, height)?;
        let (count, bad) = match &texels {
            Texels::Rgba8(all) => (all.len(), None),
            Texels::Grey32(all) => (all.len(), all.iter().position(|x| !x.is_finite())),
            Texels::Rgba32(all) => {
                (all.len(), all.iter().position(|texel| texel.iter().any(|x| !x.is_finite())))
            }
        };
        if count != width as usize * height as usize {
            return Err(ImageError::TexelCount { width, height, count });
        }
        match bad {
            Some(at) => Err(ImageError::NotFinite { x: at as u32 % width, y: at as u32 / width }),
            None => Ok(Self { width, height, texels }),
        }
    }

    /// Lets a reader refuse an image before it allocates one.
    pub(crate) fn check_size(width: u32, height: u32) -> Result<(), ImageError> {
        let side = 1..=MAX_IMAGE_SIDE;
        let fits = u64::from(width) * u64::from(height) <= MAX_IMAGE_TEXELS;
        if side.contains(&width) && side.contains(&height) && fits {
            Ok(())
        } else {
            Err(ImageError::Size { width, height })
        }
    }

    /// Columns.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// Rows.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// The texels.
    pub fn texels(&self) -> &Texels {
        &self.texels
    }
}
