//! Starting and ending the browser, and targets that cannot be loaded.

use std::time::Duration;

use foreclick_collector::{Collector, Error, Options};
use tokio::net::TcpListener;

use crate::state::State;
use crate::support::{Site, click};

async fn failure(options: Options) -> Error {
    Collector::launch(options).await.err().expect("the launch fails")
}

#[tokio::test]
async fn a_target_that_is_no_app_names_the_cause() {
    let site = Site::serve("delivery").await;
    let at = |path: &str| Options { target: site.url.join(path).unwrap(), ..site.options() };
    assert!(matches!(failure(at("absent.html")).await, Error::ErrorStatus { status: 404, .. }));
    assert!(matches!(failure(at("data.json")).await, Error::NotHtml { .. }));
    // These are refused before a browser is looked for.
    let without_browser = |url| Options { browser: Some("no/such/browser".into()), ..at(url) };
    assert!(matches!(failure(without_browser("file:///index.html")).await, Error::UnsupportedScheme { .. }));
    assert!(matches!(failure(without_browser("http://made-up.test/")).await, Error::NotLoopback { .. }));
    let elsewhere = format!("redirect/%2Flocalhost:{}/visited", site.url.port().unwrap());
    assert!(matches!(failure(at(&elsewhere)).await, Error::OtherOrigin { .. }));
    assert_eq!(site.visits(), 0);
}

#[tokio::test]
async fn a_target_may_redirect_and_have_a_fragment() {
    let site = Site::serve("storage").await;
    for path in ["redirect/index.html", "index.html#start"] {
        let target = site.url.join(path).unwrap();
        let mut collector = Collector::launch(Options { target, ..site.options() }).await.unwrap();
        collector.perform(&click("#save")).await.unwrap();
        collector.restart().await.unwrap();
        collector.perform(&click("#look")).await.unwrap();
        assert_eq!(State::last(&collector.recording()).show_global("found"), "0,0,,", "{path}");
    }
}

#[tokio::test]
async fn a_server_that_hangs_up_or_says_nothing_names_the_cause() {
    let site = Site::serve("delivery").await;
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let target = format!("http://{}/", listener.local_addr().unwrap()).parse().unwrap();
    let options = Options { target, ..site.options() };
    let impatient = Options { load_timeout: Duration::from_secs(1), ..options.clone() };
    assert!(matches!(failure(impatient).await, Error::LoadTimeout { .. }));

    tokio::spawn(async move { while listener.accept().await.is_ok() {} });
    assert!(matches!(failure(options).await, Error::Unreachable { .. }));
}

#[tokio::test]
async fn a_browser_that_is_not_there_names_its_path() {
    let options = Site::serve("errors").await.options();
    let error = failure(Options { browser: Some("no/such/browser".into()), ..options }).await;
    assert!(matches!(&error, Error::NoBrowserAt { .. }) && error.to_string().contains("no/such/browser"));
}

#[cfg(unix)]
mod wrapped {
    use std::fs;
    use std::os::unix::fs::PermissionsExt;
    use std::path::PathBuf;

    use foreclick_collector::find_browser;
    use rustix::process::{Pid, Signal, kill_process_group};
    use tempfile::TempDir;

    use super::*;
    use crate::support::AMPLE;

    /// A shell script in place of the browser. It finds the real one in `$browser`.
    struct Wrapper(TempDir);

    impl Wrapper {
        fn new(body: &str) -> Self {
            let wrapper = Self(TempDir::new().unwrap());
            let browser = find_browser(None).unwrap();
            let notes = r#"printf '%s\n' "$$" "${1#*=}" > "$0.notes""#;
            fs::write(
                wrapper.path(),
                format!("#!/bin/sh\nbrowser='{}'\n{notes}\n{body}\n", browser.display()),
            )
            .unwrap();
            fs::set_permissions(wrapper.path(), fs::Permissions::from_mode(0o755)).unwrap();
            wrapper
        }

        fn path(&self) -> PathBuf {
            self.0.path().join("browser")
        }

        fn options(&self, site: &Site) -> Options {
            Options { browser: Some(self.path()), ..site.options() }
        }

        /// The process group and the profile of the last browser.
        fn notes(&self) -> (Pid, PathBuf) {
            let notes = fs::read_to_string(self.path().with_extension("notes")).unwrap();
            let (group, profile) = notes.trim_end().split_once('\n').unwrap();
            (Pid::from_raw(group.parse().unwrap()).unwrap(), profile.into())
        }

        async fn assert_nothing_is_left(&self) {
            let (_, profile) = self.notes();
            let is_running = || {
                let list =
                    std::process::Command::new("ps").args(["-A", "-ww", "-o", "args"]).output().unwrap();
                String::from_utf8_lossy(&list.stdout).contains(profile.to_str().unwrap())
            };
            let gone = async {
                while is_running() || profile.exists() {
                    tokio::time::sleep(Duration::from_millis(50)).await;
                }
            };
            tokio::time::timeout(AMPLE, gone).await.expect("the processes and the profile go");
        }
    }

    const RUN: &str = r#"exec "$browser" "$@""#;

    #[tokio::test]
    async fn a_browser_that_will_not_start_is_quoted() {
        let site = Site::serve("errors").await;
        let wrapper = Wrapper::new("echo 'libnss3.so is missing' >&2");
        assert!(failure(wrapper.options(&site)).await.to_string().contains("libnss3.so is missing"));
        wrapper.assert_nothing_is_left().await;
    }

    #[tokio::test]
    async fn nothing_is_left_after_a_close_a_drop_or_a_failure() {
        let site = Site::serve("errors").await;
        let wrapper = Wrapper::new(RUN);
        let collector = Collector::launch(wrapper.options(&site)).await.unwrap();
        assert!(wrapper.notes().1.exists());
        collector.close().await;
        wrapper.assert_nothing_is_left().await;

        drop(Collector::launch(wrapper.options(&site)).await.unwrap());
        wrapper.assert_nothing_is_left().await;

        failure(Options { target: site.url.join("absent.html").unwrap(), ..wrapper.options(&site) }).await;
        wrapper.assert_nothing_is_left().await;
    }

    #[tokio::test]
    async fn a_killed_browser_is_replaced() {
        let site = Site::serve("errors").await;
        let wrapper = Wrapper::new(RUN);
        let mut collector = Collector::launch(wrapper.options(&site)).await.unwrap();
        kill_process_group(wrapper.notes().0, Signal::KILL).unwrap();
        assert!(collector.perform(&click("#plain")).await.is_err());
        collector.restart().await.unwrap();
        collector.perform(&click("#plain")).await.unwrap();
        assert_eq!(collector.recording().errors.len(), 1);
    }

    /// The wrapper makes a made-up name lead to the test's own server, after any rule of the collector.
    #[tokio::test]
    async fn offline_keeps_the_page_from_other_hosts() {
        let site = Site::serve("offline").await;
        let wrapper = Wrapper::new(
            r#"rules=--host-resolver-rules=
            for argument; do case $argument in --host-resolver-rules=*) rules="$argument, ";; esac; done
            exec "$browser" "$@" --no-proxy-server "${rules}MAP made-up.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1""#,
        );
        let recording = Collector::launch(wrapper.options(&site)).await.unwrap().recording();
        assert_eq!(
            (State::last(&recording).show_global("reached"), site.visits()),
            ("[localhost]".into(), 1)
        );

        Collector::launch(Options { offline: false, ..wrapper.options(&site) }).await.unwrap();
        assert_eq!(site.visits(), 3, "without the guard, both names lead to the server");
    }
}
