//! DWG and binary DXF, turned into the text of a DXF file.

use crate::error::{Error, Result};

pub fn is_binary(bytes: &[u8]) -> bool {
    is_dwg(bytes) || bytes.starts_with(b"AutoCAD Binary DXF")
}

fn is_dwg(bytes: &[u8]) -> bool {
    bytes.starts_with(b"AC1") || bytes.starts_with(b"AC2")
}

#[cfg(not(feature = "dwg"))]
pub fn as_dxf(_: Vec<u8>) -> Result<Vec<u8>> {
    Err(Error::input("is DWG or binary DXF, and this build lacks the feature `dwg`")
        .help("save it as ASCII DXF"))
}

#[cfg(feature = "dwg")]
pub fn as_dxf(bytes: Vec<u8>) -> Result<Vec<u8>> {
    use acadrust::io::dwg::DwgReadOptions;
    use acadrust::{DwgReader, DxfReader, DxfWriter};

    let damaged = |cause: &str| {
        Error::input(format!("is damaged, or of a kind that cannot be read: {cause}"))
            .help(format!("{} Else save it as ASCII DXF", super::CUT_SHORT))
    };
    if !is_dwg(&bytes) && !bytes[bytes.len().saturating_sub(64)..].windows(3).any(|it| it == b"EOF")
    {
        return Err(damaged("it lacks its end"));
    }
    let convert = move || {
        let (is_dwg, stream) = (is_dwg(&bytes), std::io::Cursor::new(bytes));
        let options = DwgReadOptions::default()
            .with_max_decompressed_bytes(crate::limits::MODEL_BYTES as usize);
        let document = match is_dwg {
            true => DwgReader::from_stream_with_options(stream, options).read()?,
            false => DxfReader::from_reader(stream)?.read()?,
        };
        DxfWriter::new(&document).write_to_vec()
    };
    std::panic::catch_unwind(convert)
        .map_err(|_| damaged("its structure makes no sense"))?
        .map_err(|error| damaged(&error.to_string()))
}
