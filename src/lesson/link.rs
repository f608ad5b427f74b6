//! Work packed into a link, so that sharing it needs no server.
//!
//! The form is the format's number, a full stop, and the JSON, deflated, in URL-safe Base64.

use std::io::Read;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use flate2::Compression;
use flate2::bufread::{DeflateDecoder, DeflateEncoder};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::i18n::{Message, msg};

const FORMAT: u32 = 1;
/// Longer addresses are cut short by some browsers and mail programs.
const MAX_CHARACTERS: usize = 32_000;
const MAX_UNPACKED_BYTES: usize = 1 << 20;

pub(super) fn squeezed(bytes: &[u8]) -> String {
    let mut deflated = Vec::new();
    // Reading from memory cannot fail.
    let _ = DeflateEncoder::new(bytes, Compression::default()).read_to_end(&mut deflated);
    URL_SAFE_NO_PAD.encode(deflated)
}

/// It stops one byte past `most`.
pub fn unsqueezed(text: &str, most: usize) -> Option<Vec<u8>> {
    let (deflated, mut bytes) = (URL_SAFE_NO_PAD.decode(text).ok()?, Vec::new());
    DeflateDecoder::new(&deflated[..]).take(most as u64 + 1).read_to_end(&mut bytes).ok().map(|_| bytes)
}

pub fn pack(value: &impl Serialize) -> Result<String, Message> {
    let json = serde_json::to_vec(value).unwrap_or_default();
    let packed = (json.len() <= MAX_UNPACKED_BYTES).then(|| format!("{FORMAT}.{}", squeezed(&json)));
    packed.filter(|packed| packed.len() <= MAX_CHARACTERS).ok_or(msg!("link.too-long"))
}

pub fn unpack<T: DeserializeOwned>(packed: &str) -> Result<T, Message> {
    let damaged = || msg!("link.damaged");
    let (format, text) = packed.trim().split_once('.').ok_or_else(damaged)?;
    match format.parse::<u32>() {
        _ if packed.len() > MAX_CHARACTERS => return Err(msg!("link.overlong", limit = MAX_CHARACTERS)),
        Ok(FORMAT) => {}
        Ok(newer) if newer > FORMAT => return Err(msg!("link.newer")),
        _ => return Err(damaged()),
    }
    // A link at the end of a sentence often takes the punctuation with it.
    let json = unsqueezed(text.trim_end_matches(['.', ',', ')', '=']), MAX_UNPACKED_BYTES).ok_or_else(damaged)?;
    if json.len() > MAX_UNPACKED_BYTES {
        return Err(msg!("link.too-large"));
    }
    serde_json::from_slice(&json).map_err(|_| damaged())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_link_carries_any_text() {
        let text = "print \"Año <b>\" # ?&=#\n".to_owned();
        assert_eq!(unpack(&(pack(&text).unwrap() + ").")), Ok(text));
    }

    #[test]
    fn bad_links_are_told_apart() {
        let good = pack(&"some script, long enough to cut").unwrap();
        let bomb = format!("1.{}", squeezed(&vec![b' '; 8 << 20]));
        let key = |packed: &str| unpack::<String>(packed).unwrap_err().key;
        assert_eq!(
            [key(&good[..good.len() - 8]), key("x"), key("2.AAAA"), key(&bomb)],
            ["link.damaged", "link.damaged", "link.newer", "link.too-large"]
        );
    }
}
