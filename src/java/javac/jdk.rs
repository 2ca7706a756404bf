//! Finds a JDK, builds the helper with it once, and runs that.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, fs, io};

use serde::Deserialize;

use super::models::Models;
use super::tree::{FIRST_OF_MODELS, Reply};
use crate::language::limits::with_deep_stack;
use crate::language::source::Source;
use crate::system::cache::Cache;
use crate::system::files::Scratch;
use crate::system::process::{self, on_path};

macro_rules! sources {
    ($folder:literal: $($name:literal)*) => { &[$((concat!($name, ".java"), include_str!(concat!($folder, $name, ".java")))),*] };
}

const HELPER: &[(&str, &str)] = sources!("helper/": "Body" "Calls" "Captures" "Compilation" "Conversions" "Declarations"
    "Duplicates" "Errors" "Expressions" "Fault" "Functions" "Initialisers" "Json" "Main" "SourceFile" "Statements"
    "Surroundings" "World");

const MODELS: &[(&str, &str)] = sources!("../models/": "Core" "Numbers" "Bits" "Text" "Builder" "Items" "Lists" "Heaps"
    "Sets" "Maps" "Orders" "Tools" "Streams");

/// The packages of javac's own that the helper reads types, symbols and constants from.
const PACKAGES: [&str; 4] = ["api", "code", "tree", "util"];

/// A run on this shows which classes are worth keeping ready.
const SAMPLE: &str = include_str!("../../../examples/Warehouse.java");

/// A short run spends most of its time on starting, which these cut.
const QUICK: [&str; 5] = [
    "-XX:TieredStopAtLevel=1",
    "-XX:+UseSerialGC",
    "-XX:-UsePerfData",
    "-Xshare:auto",
    "-Xlog:disable",
];

const TIME_LIMIT: Duration = Duration::from_secs(1800);

const INSTALL: &str = "Install JDK 17 or later, with `sudo apt-get install default-jdk-headless` (Debian, Ubuntu) or \
    `brew install openjdk`, or name one with --java or JAVA_HOME";

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("Java input needs a JDK, and {0}\n{INSTALL}")]
    Missing(String),
    #[error("javac could not read the files:\n{0}")]
    Failed(String),
    #[error("cannot use a temporary folder for javac: {0}; TMPDIR names another place")]
    Scratch(#[from] io::Error),
}

/// How to read Java.
#[derive(Clone, Debug, Default)]
pub struct Javac {
    /// A JDK's folder, or its `java`. Without it, `JAVA_HOME` or the `PATH` has one.
    pub java: Option<PathBuf>,
    /// Where the types of other classes are.
    pub class_path: Option<OsString>,
}

struct Helper {
    java: PathBuf,
    folder: PathBuf,
}

impl Javac {
    /// With the name of a `wanted` method, files that cannot bear on one of that name may be left untyped.
    pub fn read(&self, source: &Source, wanted: Option<&str>) -> Result<Reply, Error> {
        let (java, scratch) = (self.find()?, Scratch::new()?);
        let stamp = fs::canonicalize(&java)
            .and_then(|real| Ok((fs::metadata(&real)?.modified()?, real)))
            .ok();
        let place = Cache::of_user()
            .and_then(|cache| cache.folder(&format!("{stamp:?} {HELPER:?} {MODELS:?}")));
        let helper = Helper { java, folder: place.clone().unwrap_or(scratch.path().to_owned()) };
        let class_path = self.class_path.as_deref().unwrap_or_default().to_string_lossy();
        let request = request(source, wanted.unwrap_or_default(), &class_path, 0);
        // A helper that is damaged, or was built by another JDK, is built again.
        if helper.jar().exists()
            && let Ok(reply) = helper.with_models(&request, &scratch)
        {
            return Ok(reply);
        }
        helper.build(&scratch, place.is_some())?;
        helper.with_models(&request, &scratch)
    }

    fn find(&self) -> Result<PathBuf, Error> {
        let home = env::var_os("JAVA_HOME").filter(|it| !it.is_empty()).map(PathBuf::from);
        let Some(chosen) = self.java.clone().or(home) else {
            return on_path("java")
                .ok_or_else(|| Error::Missing("there is no `java` on the PATH".into()));
        };
        let candidates = [
            chosen.join("bin/java"),
            chosen.join("java"),
            chosen.with_file_name("java"),
            chosen.clone(),
        ];
        let is_meant = |path: &PathBuf| {
            path.is_file() && (path.starts_with(&chosen) || chosen.ends_with("javac"))
        };
        let found = candidates.into_iter().find(is_meant).or_else(|| on_path(&chosen));
        found.ok_or_else(|| Error::Missing(format!("`{}` is none", chosen.display())))
    }
}

/// `Main.java` describes it.
fn request(source: &Source, wanted: &str, class_path: &str, first: usize) -> String {
    let files = source
        .files()
        .map(|(name, bytes)| format!("\0{name}\0{}\0{}", bytes.start, &source.text[bytes.clone()]));
    [format!("{wanted}\0{class_path}\0{first}")].into_iter().chain(files).collect()
}

impl Helper {
    fn jar(&self) -> PathBuf {
        self.folder.join("helper.jar")
    }

    fn classes(&self) -> PathBuf {
        self.folder.join("helper.jsa")
    }

    fn run(&self, arguments: impl IntoIterator<Item = OsString>) -> Result<(), String> {
        let mut command = Command::new(&self.java);
        let ended = process::run(command.args(QUICK).args(arguments), TIME_LIMIT)
            .map_err(|error| error.to_string())?;
        match ended.status {
            Some(status) if status.success() => Ok(()),
            Some(_) => {
                Err(Vec::from_iter(ended.stderr.lines().chain(ended.stdout.lines()).take(8))
                    .join("\n"))
            }
            None => Err(format!("it did not finish within {} s", TIME_LIMIT.as_secs())),
        }
    }

    /// The typed tree of the models.
    fn models(&self) -> PathBuf {
        self.folder.join("models.json")
    }

    fn with_models(&self, request: &str, scratch: &Scratch) -> Result<Reply, Error> {
        let models = Models::new(parse(&fs::read(self.models())?)?).map_err(Error::Failed)?;
        let mut reply = parse(&self.ask(request, scratch, &[])?)?;
        reply.worlds.iter_mut().for_each(|world| models.join(world));
        Ok(reply)
    }

    fn ask(
        &self,
        request: &str,
        scratch: &Scratch,
        options: &[OsString],
    ) -> Result<Vec<u8>, Error> {
        let [asked, answered] = ["request", "reply"].map(|name| scratch.path().join(name));
        fs::write(&asked, request)?;
        let kept = (options.is_empty() && self.classes().exists())
            .then(|| option("-XX:SharedArchiveFile=", &self.classes()));
        let rest = ["-jar".into(), self.jar().into(), asked.into(), answered.clone().into()];
        self.run(options.iter().cloned().chain(kept).chain(rest)).map_err(Error::Failed)?;
        Ok(fs::read(answered)?)
    }

    /// Of several processes that come here at once, one builds it while the others wait.
    fn build(&self, scratch: &Scratch, is_kept: bool) -> Result<(), Error> {
        let stamp = || fs::metadata(self.models()).and_then(|it| it.modified()).ok();
        let (before, lock) = (stamp(), fs::File::open(&self.folder)?);
        if lock.lock().is_ok() && stamp() != before {
            return Ok(());
        }
        let work = Scratch::inside(&self.folder)?;
        let inside = |name: &str| work.path().join(name);
        HELPER.iter().try_for_each(|(name, text)| fs::write(inside(name), text))?;
        let packages = PACKAGES.map(|it| format!("jdk.compiler/com.sun.tools.javac.{it}"));
        fs::write(
            inside("manifest"),
            format!("Main-Class: Main\nAdd-Exports: {}\n", packages.join("\n  ")),
        )?;
        let words = |line: &str| Vec::from_iter(line.split(' ').map(OsString::from));
        let compile = [
            words("-m jdk.compiler/com.sun.tools.javac.Main -proc:none -XDstringConcat=inline"),
            packages.iter().map(|it| format!("--add-exports={it}=ALL-UNNAMED").into()).collect(),
            vec!["-cp".into(), inside("classes").into(), "-d".into(), inside("classes").into()],
            HELPER.iter().map(|it| inside(it.0).into()).collect(),
        ];
        let pack = [
            words("-m jdk.jartool/sun.tools.jar.Main --create --no-compress"),
            vec![option("--file=", &inside("jar")), option("--manifest=", &inside("manifest"))],
            vec!["-C".into(), inside("classes").into(), ".".into()],
        ];
        let built = self.run(compile.concat()).and_then(|()| self.run(pack.concat()));
        built.map_err(|cause| {
            Error::Missing(format!(
                "`{}` is not that of a JDK 17 or later:\n{cause}",
                self.java.display()
            ))
        })?;
        let _ = fs::remove_file(self.classes());
        fs::rename(inside("jar"), self.jar())?;
        let each = Vec::from_iter(MODELS.iter().map(|(name, text)| Source::new(name, text)));
        let models = request(&Source::together("", &each), "", "", FIRST_OF_MODELS);
        fs::write(inside("models"), self.ask(&models, scratch, &[])?)?;
        fs::rename(inside("models"), self.models())?;
        let (sample, dump) = (
            request(&Source::new("Sample.java", SAMPLE), "", "", 0),
            option("-XX:ArchiveClassesAtExit=", &inside("jsa")),
        );
        // Without these classes it only starts more slowly.
        if is_kept && self.ask(&sample, scratch, &[dump]).is_ok() {
            let _ = fs::rename(inside("jsa"), self.classes());
        }
        Ok(())
    }
}

fn parse(bytes: &[u8]) -> Result<Reply, Error> {
    let reply = with_deep_stack(|| {
        let mut reader = serde_json::Deserializer::from_slice(bytes);
        // The helper limits the depth.
        reader.disable_recursion_limit();
        Reply::deserialize(&mut reader)
    });
    reply.map_err(|error| Error::Failed(error.to_string()))
}

fn option(name: &str, path: &Path) -> OsString {
    let mut option = OsString::from(name);
    option.push(path);
    option
}
