//! The kinds of file that the tiler reads.

use std::io::Cursor;

use farfield_pyramid::{PyramidError, TileImage};
use libjpeg_turbo_rs::{Encoder, PixelFormat, Subsampling};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tiff::encoder::{Compression, TiffEncoder, colortype};
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use crate::support::{cut_file, finest, lossless, picture, pixel, psnr, rgb};

/// The pixels that the tiler sees in a file.
fn read(bytes: &[u8]) -> Result<TileImage, PyramidError> {
    let folder = tempfile::tempdir().unwrap();
    let (source, out) = (folder.path().join("source"), folder.path().join("out.dzi"));
    std::fs::write(&source, bytes).unwrap();
    cut_file(&lossless(), &source, &out).map(|()| finest(&out))
}

fn jpeg(image: &TileImage, configure: impl Fn(Encoder) -> Encoder) -> Vec<u8> {
    let [width, height] = image.size().map(|side| side as usize);
    configure(Encoder::new(&rgb(image), width, height, PixelFormat::Rgb).quality(95)).encode().unwrap()
}

#[test]
fn a_jpeg_read_in_strips_equals_one_decoded_whole() {
    let image = picture([203, 1100]);
    let green: Vec<u8> = image.rgba().chunks(4).map(|pixel| pixel[1]).collect();
    let files = [
        jpeg(&image, |encoder| encoder.subsampling(Subsampling::S420)),
        jpeg(&image, |encoder| encoder.subsampling(Subsampling::S422)),
        jpeg(&image, |encoder| encoder.subsampling(Subsampling::S440)),
        jpeg(&image, |encoder| encoder.subsampling(Subsampling::S444).optimize_huffman(true)),
        jpeg(&image, |encoder| encoder.restart_blocks(7)),
        jpeg(&image, |encoder| encoder.progressive(true)),
        Encoder::new(&green, 203, 1100, PixelFormat::Grayscale).encode().unwrap(),
    ];
    for (index, bytes) in files.iter().enumerate() {
        let options = DecoderOptions::default().jpeg_set_out_colorspace(ColorSpace::RGB);
        let whole = zune_jpeg::JpegDecoder::new_with_options(ZCursor::new(bytes), options).decode().unwrap();
        assert!(rgb(&read(bytes).unwrap()) == whole, "file {index}");
        assert!(read(&bytes[..bytes.len() - 200]).unwrap_err().to_string().contains("cut off"));
    }
    assert!(psnr(&read(&files[0]).unwrap(), &image) > 38.0);
}

fn tiff<C: colortype::ColorType>(samples: &[C::Inner], compression: Compression, strip_rows: u32) -> Vec<u8>
where
    [C::Inner]: tiff::encoder::TiffValue,
{
    let mut file = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut file).unwrap().with_compression(compression);
    let mut image = encoder.new_image::<C>(90, 300).unwrap();
    image.rows_per_strip(strip_rows).unwrap();
    image.write_data(samples).unwrap();
    file.into_inner()
}

#[test]
fn tiffs_are_read_exactly() {
    let image = picture([90, 300]);
    let wide: Vec<u16> = rgb(&image).into_iter().map(|byte| u16::from(byte) * 257).collect();
    for compression in [Compression::Uncompressed, Compression::Lzw, Compression::Packbits] {
        for strip_rows in [7, 300] {
            assert_eq!(read(&tiff::<colortype::RGB8>(&rgb(&image), compression, strip_rows)).unwrap(), image);
            assert_eq!(read(&tiff::<colortype::RGBA8>(image.rgba(), compression, strip_rows)).unwrap(), image);
            assert_eq!(read(&tiff::<colortype::RGB16>(&wide, compression, strip_rows)).unwrap(), image);
        }
    }
    let grey = read(&tiff::<colortype::Gray8>(&[77; 90 * 300], Compression::Lzw, 9)).unwrap();
    assert_eq!(pixel(&grey, 89, 299), [77, 77, 77, 255]);
    let heights = tiff::<colortype::Gray32Float>(&[0.5; 90 * 300], Compression::Lzw, 9);
    assert!(read(&heights).unwrap_err().to_string().contains("save it as RGB"));
}

#[test]
fn what_is_no_image_or_too_large_is_refused() {
    let mut huge = Vec::new();
    let mut writer = png::Encoder::new(&mut huge, 300_000, 300_000).write_header().unwrap();
    writer.write_chunk(png::chunk::IDAT, &[0; 8]).unwrap();
    drop(writer);
    for (bytes, cause) in
        [(&b""[..], "not a PNG"), (b"GIF89a", "not a PNG"), (b"\xff\xd8\xff", "cut off"), (&huge, "262144")]
    {
        let error = read(bytes).unwrap_err().to_string();
        assert!(error.contains(cause) && error.contains("source"), "{error}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, rng_seed: RngSeed::Fixed(6), ..ProptestConfig::default() })]

    #[test]
    fn a_mutated_jpeg_is_read_or_refused_by_name(edits in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 1..4)) {
        let mut bytes = jpeg(&picture([20, 20]), |encoder| encoder.restart_blocks(1).optimize_huffman(true));
        for (at, byte) in edits {
            *at.get_mut(&mut bytes) = byte;
        }
        if let Err(error) = read(&bytes) {
            prop_assert!(error.to_string().contains("source: cannot read it"), "{}", error);
        }
    }
}
