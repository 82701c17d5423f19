//! Makes a Cargo project of the generated Rust.

mod contents;

pub use contents::contents;

use crate::translate::Generated;
use std::io;
use std::path::Path;

pub fn write(folder: &Path, generated: &Generated) -> io::Result<()> {
    let external = generated.external.iter().filter(|(path, _)| !folder.join(path).exists());
    let external = external.map(|(path, external)| (path.clone(), external.first_text.clone()));
    for (path, text) in contents(generated).into_iter().chain(external) {
        let path = folder.join(path);
        path.parent().map_or(Ok(()), std::fs::create_dir_all)?;
        if std::fs::read(&path).ok().as_deref() != Some(text.as_bytes()) {
            std::fs::write(path, text)?;
        }
    }
    Ok(())
}
