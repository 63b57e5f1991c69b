//! Serves the files of a folder, and none from outside its project.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use axum::Router;
use axum::extract::{Request, State};
use axum::http::StatusCode;
use axum::middleware::{Next, from_fn_with_state};
use axum::response::{IntoResponse, Response};
use percent_encoding::percent_decode_str;
use tower_http::services::ServeDir;

use crate::terminal;

struct Fence {
    folder: PathBuf,
    /// How far a symbolic link may lead.
    project: PathBuf,
    /// The links that the user has been told of.
    refused: Mutex<HashSet<PathBuf>>,
}

pub fn router(folder: &Path) -> io::Result<Router> {
    let folder = folder.canonicalize()?;
    // Package managers link a package to a store at the top of its repository.
    let around = |mark: &str| folder.ancestors().find(|it| it.join(mark).exists());
    let project = around(".git").or_else(|| around("package.json")).unwrap_or(&folder).to_owned();
    let files = Router::new().fallback_service(ServeDir::new(&folder));
    let fence = Arc::new(Fence { folder, project, refused: Mutex::default() });
    Ok(foreclick_web_ui::refuse_foreign_hosts(
        files.layer(from_fn_with_state(fence, check_links)),
        "localhost",
    ))
}

/// `ServeDir` refuses `..` by itself, but follows any link.
async fn check_links(State(fence): State<Arc<Fence>>, request: Request, next: Next) -> Response {
    let name = percent_decode_str(request.uri().path().trim_start_matches('/')).decode_utf8_lossy();
    let mut path = fence.folder.clone();
    for part in name.split('/').take_while(|part| *part != "..").chain(["index.html"]) {
        path.push(part);
        match tokio::fs::canonicalize(&path).await {
            Ok(real) if real.starts_with(&fence.project) => {}
            Ok(_) => return fence.refuse(path),
            Err(_) => break,
        }
    }
    next.run(request).await
}

impl Fence {
    fn refuse(&self, link: PathBuf) -> Response {
        let message = format!(
            "{} links to outside {}, and was not served; copy it in, or serve the app yourself and give its URL",
            link.display(),
            self.project.display()
        );
        if self.refused.lock().unwrap_or_else(PoisonError::into_inner).insert(link) {
            terminal::print_notice(&message);
        }
        StatusCode::FORBIDDEN.into_response()
    }
}
