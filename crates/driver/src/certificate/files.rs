//! The files of certificates: their names, their hashes, and writing them whole.
//!
//! A name ends in the hash of the manifest, which holds the hashes of the other files. So two runs write the same name
//! only with the same contents, whatever their models, options or timing.

use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};
use tempfile::TempPath;
use tombac_budget::Budget;
use tombac_solve::certify::Cnf;

use super::claim::ProofFiles;
use super::manifest::Manifest;
use crate::staged::temporary_in;

pub(super) const MANIFEST_SUFFIX: &str = ".manifest.json";
const DIGITS_IN_NAME: usize = 16;
const LONGEST_WORD: usize = 40;
const BUFFER_BYTES: usize = 1 << 16;

pub(super) fn sha256(bytes: &[u8]) -> String {
    format!("{:x}", Sha256::digest(bytes))
}

/// The hash of the formula's file. A stop is an error that wraps its reason.
pub(super) fn sha256_of_formula(cnf: &Cnf, budget: &Budget) -> io::Result<String> {
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, Sha256::new());
    cnf.write_dimacs(budget, &mut out)?;
    Ok(format!("{:x}", out.into_inner()?.finalize()))
}

/// Hashes what is read through it, so that the bytes that were checked are the ones that were hashed.
pub(super) struct HashingReader {
    file: File,
    hash: Sha256,
}

impl HashingReader {
    /// Refuses a pipe or a device, which could block for ever.
    pub fn open(path: &Path) -> io::Result<Self> {
        if !path.metadata()?.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        Ok(Self { file: File::open(path)?, hash: Sha256::new() })
    }

    /// The hash of the whole file. A stop is an error that wraps its reason.
    pub fn finish(mut self, budget: &Budget) -> io::Result<String> {
        let mut buffer = vec![0; BUFFER_BYTES];
        while self.read(&mut buffer)? > 0 {
            budget.check().map_err(io::Error::other)?;
        }
        Ok(format!("{:x}", self.hash.finalize()))
    }
}

impl Read for HashingReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.file.read(buffer)?;
        self.hash.update(&buffer[..length]);
        Ok(length)
    }
}

/// The name that a certificate's files share.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Name(String);

impl Name {
    fn new(manifest: &Manifest, text: &[u8]) -> Self {
        let model = manifest.model.files.first().and_then(|file| Path::new(&file.name).file_stem());
        let word = |text: &str| -> String {
            let safe = |character: char| if character.is_ascii_alphanumeric() { character } else { '_' };
            text.chars().take(LONGEST_WORD).map(safe).collect()
        };
        let (model, command) = (model.map_or("model".into(), |stem| stem.to_string_lossy()), &manifest.command);
        Self(format!("{}-{}-{}-{}", word(&model), command.index, word(&command.name), &sha256(text)[..DIGITS_IN_NAME]))
    }

    /// The certificate that a file belongs to, if its name is one that tombac gives.
    pub fn of_file(file: &str) -> Option<Self> {
        let stem = [MANIFEST_SUFFIX, ".cnf", ".lrat"].iter().find_map(|suffix| file.strip_suffix(suffix))?;
        let parts: Vec<&str> = stem.split('-').collect();
        let is_number = |part: &str| part.parse::<usize>().is_ok();
        match parts[..] {
            [_, index, _, hash, ref rest @ ..] if is_number(index) && rest.len() <= 1 => {
                let is_hash = hash.len() == DIGITS_IN_NAME && hash.bytes().all(|byte| byte.is_ascii_hexdigit());
                (is_hash && rest.iter().all(|number| is_number(number))).then(|| Self(parts[..4].join("-")))
            }
            _ => None,
        }
    }

    /// Whether this is the name of a manifest with that text.
    pub fn fits(&self, text: &[u8]) -> bool {
        self.0.ends_with(&sha256(text)[..DIGITS_IN_NAME])
    }

    pub fn manifest(&self) -> String {
        format!("{}{MANIFEST_SUFFIX}", self.0)
    }

    /// The formula and the proof at `place`, from 0, among `count`.
    pub fn pair(&self, place: usize, count: usize) -> [String; 2] {
        let stem = if count == 1 { self.0.clone() } else { format!("{}-{}", self.0, place + 1) };
        [format!("{stem}.cnf"), format!("{stem}.lrat")]
    }
}

/// The files of one certificate, under hidden names until all are complete. Dropping it removes them.
pub(super) struct Draft<'a> {
    folder: &'a Path,
    pairs: Vec<[TempPath; 2]>,
}

impl<'a> Draft<'a> {
    /// Fails unless the folder can be written to.
    pub fn new(folder: &'a Path) -> io::Result<Self> {
        std::fs::create_dir_all(folder)?;
        temporary_in(folder).map(|_| Self { folder, pairs: Vec::new() })
    }

    /// Writes the formula, and returns the file for its proof.
    pub fn begin_proof(&mut self, cnf: &Cnf, budget: &Budget) -> io::Result<File> {
        let (formula, (proof, proof_path)) = (temporary_in(self.folder)?, temporary_in(self.folder)?.into_parts());
        let mut out = BufWriter::with_capacity(BUFFER_BYTES, formula);
        cnf.write_dimacs(budget, &mut out)?;
        self.pairs.push([out.into_inner()?.into_temp_path(), proof_path]);
        Ok(proof)
    }

    pub fn end_proof(&self, budget: &Budget) -> io::Result<ProofFiles> {
        let [formula, proof] = self.pairs.last().expect("a proof was begun");
        let hash = |path: &Path| {
            File::options().append(true).open(path)?.sync_data()?;
            HashingReader::open(path)?.finish(budget)
        };
        Ok(ProofFiles { cnf_sha256: hash(formula)?, lrat_sha256: hash(proof)? })
    }

    /// Gives the files their names, the manifest last, and returns its path.
    pub fn publish(self, manifest: &Manifest) -> io::Result<PathBuf> {
        let text = manifest.to_text();
        let (name, count, mut file) = (Name::new(manifest, &text), self.pairs.len(), temporary_in(self.folder)?);
        file.write_all(&text)?;
        file.as_file().sync_data()?;
        let pairs =
            self.pairs.into_iter().enumerate().flat_map(|(place, pair)| pair.into_iter().zip(name.pair(place, count)));
        let mut created = Vec::new();
        for (temporary, name) in pairs.chain([(file.into_temp_path(), name.manifest())]) {
            let path = self.folder.join(name);
            let is_new = !path.exists();
            if let Err(error) = temporary.persist(&path) {
                created.iter().for_each(|path| _ = std::fs::remove_file(path));
                return Err(error.into());
            }
            created.extend(is_new.then_some(path));
        }
        Ok(self.folder.join(name.manifest()))
    }
}
