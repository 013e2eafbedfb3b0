//! Keeps what was made of a model in the user's cache folder, so that only its first reading meshes
//! it.

use std::path::PathBuf;

use crate::digest::Digest;
use crate::import::building::Building;

/// Raise it with every change to what is made of a model.
const REVISION: u32 = 2;

/// The place for one model, if there is a cache.
pub struct Entry(Option<PathBuf>);

impl Entry {
    pub fn of(file: &[u8], has_furniture: bool) -> Self {
        let mut digest = Digest::of(&(REVISION, env!("CARGO_PKG_VERSION"), has_furniture));
        digest.bytes(file);
        let folder = match std::env::var_os("THRONG_CACHE") {
            Some(folder) => (!folder.is_empty()).then(|| folder.into()),
            None => dirs::cache_dir().map(|it| it.join("throng")),
        };
        Self(folder.map(|it| it.join(digest.hex() + ".json")))
    }

    /// An entry that was damaged counts as none.
    pub fn load(&self) -> Option<Building> {
        let (digest, building): (String, Building) =
            serde_json::from_slice(&std::fs::read(self.0.as_ref()?).ok()?).ok()?;
        (digest == Digest::of(&building).hex()).then_some(building)
    }

    /// Errors are ignored, since without an entry the next reading is only slower.
    pub fn store(&self, building: &Building) {
        let content = serde_json::to_vec(&(Digest::of(building).hex(), building));
        if let (Some(path), Ok(content)) = (&self.0, content) {
            let _ = path.parent().map(std::fs::create_dir_all);
            let _ = std::fs::write(path, content);
        }
    }
}
