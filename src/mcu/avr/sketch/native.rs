//! Builds a project with the machine's own `avr-gcc`.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use super::installed;
use super::project::{ARDUINO_OPTIONS, BUNDLED, CPP_OPTIONS, OPTIONS, Project, is_c};
use crate::i18n::{Message, msg};
use crate::mcu::sandbox::Output;

const LONGEST_BUILD_SECONDS: u64 = 120;
const LONGEST_LOG: u64 = 256 << 10;
const TARGET: &str = "-mmcu=atmega328p";

/// A build in a folder of its own.
struct Build {
    folder: PathBuf,
    tools: PathBuf,
    deadline: Instant,
    log: String,
}

fn failed(error: std::io::Error) -> Message {
    msg!("compiler.cannot-run", detail = error.to_string())
}

fn words(options: &str) -> impl Iterator<Item = String> {
    options.split(' ').map(String::from)
}

pub fn compile(project: &Project) -> Result<Output, Message> {
    let (tools, platform) = (installed::tools()?, project.is_arduino.then(installed::platform).transpose()?);
    let temporary = tempfile::tempdir().map_err(failed)?;
    let deadline = Instant::now() + Duration::from_secs(LONGEST_BUILD_SECONDS);
    let mut build = Build { folder: temporary.path().into(), tools, deadline, log: String::new() };
    for (path, text) in &project.files {
        let path = build.folder.join(path);
        fs::create_dir_all(path.parent().unwrap_or(&build.folder))
            .and_then(|()| fs::write(&path, &**text))
            .map_err(failed)?;
    }
    let core_headers = platform.iter().flat_map(|platform| header_folders(platform));
    let core_headers: Vec<String> = core_headers.map(|folder| format!("-I{}", folder.display())).collect();
    let mut link: Vec<String> = words("-Os -Wl,--gc-sections -o sketch.elf").chain([TARGET.into()]).collect();
    for (index, unit) in project.units.iter().enumerate() {
        link.push(format!("{index}.o"));
        if !build.compile(unit, &format!("{index}.o"), [project.options(unit), core_headers.clone()].concat())? {
            return Ok(Output { elf: None, log: build.log });
        }
    }
    if let Some(platform) = platform {
        let clock = project.clock.map(|clock| format!("-DF_CPU={}L", clock.per_second()));
        let options = words(OPTIONS).chain(words(ARDUINO_OPTIONS)).chain(clock).chain(core_headers).collect();
        link.push(build.core(&platform, options)?.display().to_string());
    }
    link.push("-lm".into());
    let is_linked = build.run("avr-gcc", &link)?;
    let elf = is_linked.then(|| fs::read(build.folder.join("sketch.elf"))).transpose().map_err(failed)?;
    Ok(Output { elf, log: build.log })
}

fn header_folders(platform: &Path) -> Vec<PathBuf> {
    let libraries = BUNDLED.map(|name| format!("libraries/{name}/src"));
    ["cores/arduino", "variants/standard"]
        .map(String::from)
        .iter()
        .chain(&libraries)
        .map(|folder| platform.join(folder))
        .collect()
}

impl Build {
    /// Gives whether the tool succeeded, and adds what it said to the log.
    fn run(&mut self, tool: &str, arguments: &[String]) -> Result<bool, Message> {
        let log = self.folder.join("log.txt");
        let mut command = Command::new(self.tools.join(tool));
        command.args(arguments).current_dir(&self.folder).env("LC_ALL", "C").stdin(Stdio::null()).stdout(Stdio::null());
        let mut child = command.stderr(File::create(&log).map_err(failed)?).spawn().map_err(failed)?;
        let status = loop {
            if let Some(status) = child.try_wait().map_err(failed)? {
                break status;
            } else if Instant::now() > self.deadline {
                child.kill().and_then(|()| child.wait()).map_err(failed)?;
                return Err(msg!("gcc.too-long", seconds = LONGEST_BUILD_SECONDS));
            }
            std::thread::sleep(Duration::from_millis(2));
        };
        let mut said = Vec::new();
        File::open(log).and_then(|file| file.take(LONGEST_LOG).read_to_end(&mut said)).map_err(failed)?;
        self.log += &String::from_utf8_lossy(&said);
        Ok(status.success())
    }

    fn compile(&mut self, source: &str, object: &str, mut options: Vec<String>) -> Result<bool, Message> {
        // Debian's compiler lacks a macro that the core's WString.cpp needs.
        options.extend(words("-c -DDECIMAL_DIG=__DECIMAL_DIG__ -fno-diagnostics-show-caret -fmax-errors=50"));
        options.extend([TARGET.into(), format!("-fdebug-prefix-map={}=.", self.folder.display())]);
        match source {
            _ if source.ends_with(".S") => {}
            _ if is_c(source) => options.extend(words("-x c -std=gnu11")),
            _ => options.extend(words("-x c++").chain(words(CPP_OPTIONS))),
        }
        options.extend([source, "-o", object].map(String::from));
        self.run("avr-gcc", &options)
    }

    /// The core and its libraries as one archive, which is kept in the cache if there is one.
    fn core(&mut self, platform: &Path, options: Vec<String>) -> Result<PathBuf, Message> {
        let folders = header_folders(platform).into_iter().chain([platform.join("libraries/Wire/src/utility")]);
        let listed = folders.filter_map(|folder| folder.read_dir().ok()).flatten().flatten().map(|entry| entry.path());
        let is_source =
            |path: &PathBuf| path.extension().is_some_and(|ending| ending == "c" || ending == "cpp" || ending == "S");
        let mut sources: Vec<PathBuf> = listed.filter(is_source).collect();
        sources.sort();

        let (mut hasher, compiler) =
            (DefaultHasher::new(), self.tools.join(format!("avr-gcc{}", std::env::consts::EXE_SUFFIX)));
        let changed = |path: &PathBuf| path.metadata().and_then(|metadata| metadata.modified()).ok();
        (&options, CPP_OPTIONS).hash(&mut hasher);
        sources.iter().chain([&compiler]).for_each(|path| (path, changed(path)).hash(&mut hasher));
        let kept = installed::cache().map(|cache| cache.join(format!("arduino-core-{:016x}.a", hasher.finish())));
        if let Some(kept) = kept.clone().filter(|kept| kept.is_file()) {
            return Ok(kept);
        }

        let (mut archive, log) = (vec!["rcs".to_owned(), "core.a".into()], std::mem::take(&mut self.log));
        let mut is_sound = true;
        for (index, source) in sources.iter().enumerate() {
            archive.push(format!("core-{index}.o"));
            is_sound =
                is_sound && self.compile(&source.display().to_string(), &format!("core-{index}.o"), options.clone())?;
        }
        if !is_sound || !self.run("avr-ar", &archive)? {
            let detail = self.log.lines().find(|line| line.contains("error")).unwrap_or_default();
            return Err(msg!("compiler.cannot-run", detail = detail));
        }
        self.log = log;
        let built = self.folder.join("core.a");
        // Without the cache, the next build only takes longer.
        let _ = kept.map(|kept| keep(&built, &kept));
        Ok(built)
    }
}

/// Another build may be reading the cache, so the file appears there whole.
fn keep(built: &Path, kept: &Path) -> std::io::Result<()> {
    let folder = kept.parent().unwrap_or(kept);
    fs::create_dir_all(folder)?;
    let copy = tempfile::NamedTempFile::new_in(folder)?;
    fs::copy(built, copy.path())?;
    copy.persist(kept).map(drop).map_err(|error| error.error)
}
