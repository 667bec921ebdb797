//! The scripts that make a release and that install one, against a mock of GitHub on the loopback address.
#![cfg(unix)]

use std::fs;
use std::path::Path;
use std::process::Command;
use std::sync::Arc;

use tiny_http::{Header, Request, Response, Server};

use crate::harness::{PROGRAM, Run, Site, assert_has, in_repository};

pub const VERSION: &str = env!("CARGO_PKG_VERSION");
/// css-build's repository, in the mock's files and in its URLs.
pub const REPOSITORY: &str = "owner/css-build";
pub const RELEASE: &str = concat!(
    "owner/css-build/releases/download/v",
    env!("CARGO_PKG_VERSION")
);
pub const ARCHIVE: &str = concat!(
    "css-build-",
    env!("CARGO_PKG_VERSION"),
    "-x86_64-unknown-linux-musl.tar.gz"
);
pub const WHEEL: &str = concat!(
    "css_build-",
    env!("CARGO_PKG_VERSION"),
    "-py3-none-manylinux_2_17_x86_64.manylinux2014_x86_64.musllinux_1_1_x86_64.whl"
);

/// A copy of the packaging, a server for its releases, and stand-ins that note their calls.
pub struct Mock {
    pub files: Site,
    pub url: String,
    server: Arc<Server>,
}

impl Mock {
    pub fn without_release() -> Mock {
        let server = Arc::new(Server::http("127.0.0.1:0").unwrap());
        let url = format!("http://{}", server.server_addr());
        let mock = Mock {
            files: Site::new().file("calls", ""),
            url,
            server,
        };
        let (server, root) = (Arc::clone(&mock.server), mock.files.path(""));
        std::thread::spawn(move || {
            server
                .incoming_requests()
                .for_each(|request| answer(request, &root))
        });

        mock.run(r#"mkdir -p "$REPOSITORY"; cp -R "$SOURCE"/{packaging,Cargo.toml,LICENSE} "$REPOSITORY""#).succeeds();
        mock.script(
            "compiled",
            r#"echo "compiled css-build $*" >> "$MOCK/calls"; exec "$PROGRAM" "$@""#,
        );
        mock.script(
            "bin/uname",
            r#"if [ "$1" = -s ]; then echo "${SYSTEM:-Linux}"; else echo "${MACHINE:-x86_64}"; fi"#,
        );
        mock.stand_in(
            "cargo",
            r#"mkdir "${!#}/bin"; cp "$MOCK/compiled" "${!#}/bin/css-build""#,
        );
        mock.stand_in(
            "pip",
            r#"[ "$1" != wheel ] || touch "${@: -2:1}/compiled.whl""#,
        );
        mock
    }

    /// Its release is for Linux on x64, which the stand-in for `uname` names unless told otherwise.
    pub fn with_release() -> Mock {
        let mock = Mock::without_release();
        mock.script(
            "released",
            r#"echo "released css-build $*" >> "$MOCK/calls"; exec "$PROGRAM" "$@""#,
        );
        mock.files.write(&format!("{RELEASE}/{WHEEL}"), "a wheel");
        mock.run(r#"sh "$REPOSITORY/packaging/archive.sh" x86_64-unknown-linux-musl released "$RELEASE""#).succeeds();
        mock.run(r#"cd "$RELEASE"; sha256sum *.tar.gz *.whl > SHA256SUMS"#)
            .succeeds();
        mock
    }

    pub fn script(&self, path: &str, body: &str) {
        self.files
            .write(path, format!("#!/usr/bin/env bash\nset -e\n{body}\n"));
        self.files.tool("chmod", &["+x", path]);
    }

    pub fn stand_in(&self, program: &str, body: &str) {
        self.script(
            &format!("bin/{program}"),
            &format!("echo \"{program} $*\" >> \"$MOCK/calls\"\n{body}"),
        );
    }

    /// The calls since this was last asked.
    pub fn take_calls(&self) -> String {
        let calls = self.files.read("calls");
        self.files.write("calls", "");
        calls
    }

    pub fn search_path(&self) -> String {
        format!(
            "{}:{}",
            self.files.path("bin").display(),
            std::env::var("PATH").unwrap()
        )
    }

    pub fn shell(&self, folder: &Site, script: &str) -> Command {
        let mut command = folder.command("bash", &["-eo", "pipefail", "-c", script]);
        command
            .env("PATH", self.search_path())
            .env("MOCK", self.files.path("."))
            .env("no_proxy", "127.0.0.1");
        command.env("PROGRAM", PROGRAM);
        command
    }

    /// Runs a script in the mock's own folder.
    pub fn run(&self, script: &str) -> Run {
        let variables = [
            ("SOURCE", env!("CARGO_MANIFEST_DIR")),
            ("REPOSITORY", REPOSITORY),
            ("RELEASE", RELEASE),
        ];
        Run::of(self.shell(&self.files, script).envs(variables), b"")
    }

    fn install(&self, options: &str) -> Run {
        self.install_on("Linux", "x86_64", options)
    }

    fn install_on(&self, system: &str, machine: &str, options: &str) -> Run {
        let script = format!(
            "sh {REPOSITORY}/packaging/install.sh --repository {}/{REPOSITORY}.git",
            self.url
        );
        self.run(&format!(
            "rm -rf 'my tools'; SYSTEM={system} MACHINE={machine} {script} {options} 'my tools'"
        ))
    }

    #[track_caller]
    fn refuses(&self, options: &str, message: &str) {
        self.install(options).fails(&[message]);
        assert!(!self.files.has("my tools"));
        assert_eq!(self.take_calls(), "");
    }
}

impl Drop for Mock {
    fn drop(&mut self) {
        self.server.unblock();
    }
}

/// Redirects to a file, as GitHub does. A file `NAME.status` holds the status to give in place of `NAME`.
fn answer(request: Request, root: &Path) {
    let url = request.url().to_owned();
    let path = url.trim_start_matches("/storage").trim_start_matches('/');
    let status = |code: u16| Response::from_string("Not the file").with_status_code(code);
    let response = match (
        fs::read_to_string(root.join(format!("{path}.status"))),
        fs::read(root.join(path)),
    ) {
        (Ok(code), _) => status(code.parse().unwrap()),
        (_, Err(_)) => status(404),
        (_, Ok(bytes)) if url.starts_with("/storage/") => Response::from_data(bytes),
        _ => status(302)
            .with_header(Header::from_bytes("Location", format!("/storage{url}")).unwrap()),
    };
    _ = request.respond(response);
}

#[test]
#[ignore = "needs shellcheck"]
fn the_scripts_pass_shellcheck() {
    Site::copy_of(&in_repository("packaging")).tool("sh", &["-c", "shellcheck *.sh"]);
}

#[test]
#[ignore = "needs sh"]
fn the_tag_must_be_that_of_the_version() {
    let script = in_repository("packaging/version.sh");
    let check = |tag: &str| Run::of(Command::new("sh").arg(&script).arg(tag), b"");
    assert_eq!(
        check(&format!("v{VERSION}")).succeeds().stdout.trim(),
        VERSION
    );
    check("v99.0.0").fails(&["the tag is v99.0.0", VERSION]);
}

#[test]
#[ignore = "needs bash and curl"]
fn a_release_is_installed_by_its_version_or_its_tag() {
    let mock = Mock::with_release();
    let checksum = mock.files.read(&format!("{RELEASE}/SHA256SUMS"))[..64].to_uppercase();
    for options in [
        format!("--version {VERSION}"),
        format!("--ref v{VERSION}"),
        format!("--ref main --version v{VERSION} --sha256 {checksum}"),
    ] {
        mock.install(&options).succeeds().has_no_warnings();
        mock.run("'my tools/css-build' --version")
            .succeeds()
            .says(&[VERSION]);
        assert_eq!(mock.take_calls(), "released css-build --version\n");
    }
}

#[test]
#[ignore = "needs bash and curl"]
fn a_wrong_checksum_is_a_failure() {
    let mock = Mock::with_release();
    mock.refuses(
        &format!("--version {VERSION} --sha256 {}", "0".repeat(64)),
        "but the pinned one is 0000",
    );
    for (package, file) in [("binary", ARCHIVE), ("wheel", WHEEL)] {
        mock.files.write(&format!("{RELEASE}/{file}"), "changed");
        mock.refuses(
            &format!("--version {VERSION} --package {package}"),
            "but SHA256SUMS says",
        );
    }
}

#[test]
#[ignore = "needs bash and curl"]
fn a_release_that_lacks_a_checksum_or_a_file_is_a_failure() {
    for (damage, message) in [
        ("rm SHA256SUMS", "has no checksum"),
        ("echo '<p>Sign in</p>' > SHA256SUMS", "has no checksum"),
        ("rm *.tar.gz *.whl", "which its SHA256SUMS lists"),
    ] {
        let mock = Mock::with_release();
        mock.run(&format!("cd {RELEASE}; {damage}")).succeeds();
        mock.refuses(&format!("--version {VERSION}"), message);
        mock.refuses(&format!("--version {VERSION} --package wheel"), message);
    }
}

#[test]
#[ignore = "needs bash and curl"]
fn a_server_error_is_a_failure() {
    for (mock, file, status) in [
        (Mock::without_release(), "SHA256SUMS", "503"),
        (Mock::without_release(), ARCHIVE, "403"),
        (Mock::with_release(), ARCHIVE, "403"),
    ] {
        mock.files
            .write(&format!("{RELEASE}/{file}.status"), status);
        mock.refuses(
            &format!("--version {VERSION}"),
            &format!("{file} answered with status {status}"),
        );
    }
    let mock = Mock::with_release();
    mock.script(
        "bin/curl",
        "printf 200; echo 'curl: the transfer was cut short' >&2; exit 18",
    );
    mock.refuses(&format!("--version {VERSION}"), "could not download");
}

#[test]
#[ignore = "needs bash and curl"]
fn the_checkout_is_compiled_only_where_there_is_no_release() {
    let (unreleased, released, tag) = (
        Mock::without_release(),
        Mock::with_release(),
        format!("--ref v{VERSION}"),
    );
    for (mock, machine, options, reason) in [
        (&unreleased, "x86_64", tag.as_str(), "has no release"),
        (
            &released,
            "aarch64",
            tag.as_str(),
            "for aarch64-unknown-linux-musl",
        ),
        (&released, "riscv64", tag.as_str(), "Linux on riscv64"),
        (&released, "x86_64", "--ref main", "not a release's tag"),
        (&released, "x86_64", "--ref v99.0.0", "not a release's tag"),
    ] {
        mock.install_on("Linux", machine, &format!("{options} --no-compile"))
            .exits(3)
            .says(&[reason]);
        assert_eq!(mock.take_calls(), "");
        mock.install_on("Linux", machine, options).succeeds();
        mock.run("'my tools/css-build' --version").succeeds();
        assert_has(
            &mock.take_calls(),
            &[
                "cargo install --locked --path .",
                "compiled css-build --version",
            ],
        );
    }
    unreleased
        .install(&format!("{tag} --package wheel"))
        .succeeds();
    assert!(unreleased.files.has("my tools/compiled.whl"));
}

#[test]
#[ignore = "needs bash and curl"]
fn compiling_never_stands_in_for_a_pinned_file_or_another_version() {
    let mock = Mock::without_release();
    mock.refuses(
        &format!("--version {VERSION} --sha256 {}", "0".repeat(64)),
        "nothing can match the pinned sha256",
    );
    mock.refuses(
        "--version 99.0.0",
        &format!("this checkout is of version {VERSION}"),
    );
}

#[test]
#[ignore = "needs bash and curl"]
fn a_malformed_option_is_refused() {
    let mock = Mock::with_release();
    mock.refuses("--version latest", "the version must look like 1.2.3");
    mock.refuses(
        &format!("--version '{VERSION}\n../x'"),
        "the version must look like 1.2.3",
    );
    mock.refuses("--sha256 abc", "64 hex digits");
    mock.refuses("--package deb", "binary or wheel");
    mock.refuses(
        &format!("--version {VERSION} --repository ''"),
        "the repository must be a URL",
    );
    mock.refuses("--verison 1.0.0", "there is no option --verison");
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs bash, cc and Python"]
fn a_build_packs_the_binary_of_its_wheel_only_if_it_is_static() {
    let mock = Mock::without_release();
    mock.files.write("main.c", "int main(void) { return 0; }\n");
    mock.stand_in(
        "maturin",
        &format!(
            r#"while [ "$1" != --out ]; do shift; done
            cd "$MOCK"
            mkdir -p css_build.data/scripts
            cc $LINKING main.c -o css_build.data/scripts/css-build
            python -m zipfile --create "$2/{WHEEL}" css_build.data"#
        ),
    );
    let build = format!("sh {REPOSITORY}/packaging/build.sh x86_64-unknown-linux-musl dist");
    mock.run(&build).fails(&["is not static", "libc.so"]);
    assert!(mock.files.files("dist").is_empty());
    mock.run(&format!("LINKING=-static {build}")).succeeds();
    assert!(mock.files.has(&format!("dist/{WHEEL}")));
    mock.run(&format!(
        "tar -xzf dist/{ARCHIVE}; ./css-build; cmp css-build css_build.data/scripts/css-build"
    ))
    .succeeds();
    assert_has(
        &mock.take_calls(),
        &["--locked", "--compatibility manylinux_2_17 musllinux_1_1"],
    );
}

#[test]
#[ignore = "needs bash, curl, Node and npm"]
fn each_platform_gets_its_own_files_from_an_assembled_release() {
    // The system and the machine as `uname` has them, Rust's target, the wheel's tag, and npm's name.
    let platforms = [
        (
            "Linux",
            "x86_64",
            "x86_64-unknown-linux-musl",
            "manylinux2014_x86_64.musllinux_1_1_x86_64",
            "linux-x64",
        ),
        (
            "Linux",
            "aarch64",
            "aarch64-unknown-linux-musl",
            "manylinux2014_aarch64.musllinux_1_1_aarch64",
            "linux-arm64",
        ),
        (
            "Darwin",
            "x86_64",
            "x86_64-apple-darwin",
            "macosx_10_12_x86_64",
            "darwin-x64",
        ),
        (
            "Darwin",
            "arm64",
            "aarch64-apple-darwin",
            "macosx_11_0_arm64",
            "darwin-arm64",
        ),
        (
            "MINGW64_NT-10.0",
            "x86_64",
            "x86_64-pc-windows-msvc",
            "win_amd64",
            "win32-x64",
        ),
    ];
    let workflow = fs::read_to_string(in_repository(".github/workflows/release.yml")).unwrap();
    let workflow: serde_yaml::Value = serde_yaml::from_str(&workflow).unwrap();
    let builds = workflow["jobs"]["build"]["strategy"]["matrix"]["include"]
        .as_sequence()
        .unwrap();
    let targets: Vec<&str> = builds
        .iter()
        .map(|build| build["target"].as_str().unwrap())
        .collect();
    assert_eq!(targets, platforms.map(|platform| platform.2));

    let mock = Mock::without_release();
    for (_, _, target, tag, _) in platforms {
        mock.files.write("binary", target).write(
            &format!("{RELEASE}/css_build-{VERSION}-py3-none-{tag}.whl"),
            target,
        );
        mock.run(&format!(
            "sh {REPOSITORY}/packaging/archive.sh {target} binary {RELEASE}"
        ))
        .succeeds();
    }
    mock.run(r#"sh "$SOURCE/packaging/assemble.sh" "$RELEASE"; cd "$RELEASE"; sha256sum --check SHA256SUMS"#)
        .succeeds()
        .says(&[format!("css-build-{VERSION}.tgz: OK").as_str()]);

    for (system, machine, target, tag, npm_name) in platforms {
        let program = if npm_name == "win32-x64" {
            "css-build.exe"
        } else {
            "css-build"
        };
        mock.install_on(system, machine, &format!("--version {VERSION}"))
            .succeeds();
        assert_eq!(mock.files.read(&format!("my tools/{program}")), target);
        mock.install_on(
            system,
            machine,
            &format!("--version {VERSION} --package wheel"),
        )
        .succeeds();
        assert_eq!(
            mock.files
                .read(&format!("my tools/css_build-{VERSION}-py3-none-{tag}.whl")),
            target
        );
        mock.run(&format!(
            "tar -xzOf {RELEASE}/css-build-{npm_name}-{VERSION}.tgz"
        ))
        .succeeds()
        .says(&[target]);
    }
}
