//! Names this exact source and its dependencies, so that work which another build of css-build cached is never reused.

use std::path::Path;
use std::{fs, io};

const FNV_OFFSET: u64 = 0xcbf2_9ce4_8422_2325;
const FNV_PRIME: u64 = 0x100_0000_01b3;

fn main() -> io::Result<()> {
    let mut hash = FNV_OFFSET;
    // A copy of the source in another project may come without the lock.
    for input in ["src", "templates", "Cargo.toml", "Cargo.lock"]
        .map(Path::new)
        .into_iter()
        .filter(|path| path.exists())
    {
        println!("cargo::rerun-if-changed={}", input.display());
        add(input, &mut hash)?;
    }
    println!("cargo::rustc-env=SOURCE_DIGEST={hash:016x}");
    Ok(())
}

/// FNV-1a over the files, in the order of their paths.
fn add(path: &Path, hash: &mut u64) -> io::Result<()> {
    if path.is_dir() {
        let mut entries = fs::read_dir(path)?
            .map(|entry| Ok(entry?.path()))
            .collect::<io::Result<Vec<_>>>()?;
        entries.sort();
        return entries.iter().try_for_each(|entry| add(entry, hash));
    }
    for byte in fs::read(path)? {
        *hash = (*hash ^ u64::from(byte)).wrapping_mul(FNV_PRIME);
    }
    Ok(())
}
