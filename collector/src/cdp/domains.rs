//! The commands, with a module for each domain of the protocol.

use serde::Serialize;
use serde::de::IgnoredAny;
use serde_json::Value;

use super::Command;
use super::types::*;

/// Declares each command as `Type = "method" (required parameters) [optional parameters] -> Result;`.
macro_rules! domains {
    ($($module:ident = $domain:literal {$(
        $name:ident = $method:literal ($($needed:ident: $needed_type:ty),*)
        $([$($optional:ident: $optional_type:ty),*])? $(-> $response:ty)?;
    )*})*) => {
        $(pub mod $module {
            use super::*;
            $(
                #[derive(Clone, Serialize)]
                #[serde(rename_all = "camelCase")]
                pub struct $name {
                    $(pub $needed: $needed_type,)*
                    $($(#[serde(skip_serializing_if = "Option::is_none")] pub $optional: Option<$optional_type>,)*)?
                }

                impl $name {
                    pub fn new($($needed: impl Into<$needed_type>),*) -> Self {
                        Self { $($needed: $needed.into(),)* $($($optional: None,)*)? }
                    }
                }

                impl Command for $name {
                    type Response = response!($($response)?);

                    fn method(&self) -> &'static str {
                        concat!($domain, ".", $method)
                    }
                }
            )*
        })*

        #[cfg(test)]
        pub(super) const DECLARED: &[super::conformance::Declared] = &[$($(super::conformance::Declared {
            domain: $domain,
            method: $method,
            needed: &[$(stringify!($needed)),*],
            optional: &[$($(stringify!($optional)),*)?],
        },)*)*];
    };
}

macro_rules! response {
    () => {
        IgnoredAny
    };
    ($response:ty) => {
        $response
    };
}

domains! {
    animation = "Animation" {
        Enable = "enable" ();
        SetPlaybackRate = "setPlaybackRate" (playback_rate: f64);
    }
    browser = "Browser" {
        SetDownloadBehavior = "setDownloadBehavior" (behavior: &'static str) [browser_context_id: BrowserContextId];
        SetPermission = "setPermission" (permission: Value, setting: &'static str)
            [browser_context_id: BrowserContextId];
    }
    debugger = "Debugger" {
        Disable = "disable" ();
        Enable = "enable" ();
        GetScriptSource = "getScriptSource" (script_id: String) -> ScriptSource;
        Pause = "pause" ();
        Resume = "resume" ();
        SetBlackboxPatterns = "setBlackboxPatterns" (patterns: Vec<String>) [skip_anonymous: bool];
        SetPauseOnExceptions = "setPauseOnExceptions" (state: &'static str);
    }
    dom = "DOM" {
        Enable = "enable" ();
    }
    dom_debugger = "DOMDebugger" {
        SetEventListenerBreakpoint = "setEventListenerBreakpoint" (event_name: &'static str);
    }
    emulation = "Emulation" {
        SetDeviceMetricsOverride = "setDeviceMetricsOverride"
            (width: i64, height: i64, device_scale_factor: f64, mobile: bool) [screen_width: i64, screen_height: i64];
        SetFocusEmulationEnabled = "setFocusEmulationEnabled" (enabled: bool);
        SetLocaleOverride = "setLocaleOverride" (locale: String);
        SetTimezoneOverride = "setTimezoneOverride" (timezone_id: String);
    }
    fetch = "Fetch" {
        ContinueRequest = "continueRequest" (request_id: RequestId)
            [url: String, headers: Vec<HeaderEntry>, intercept_response: bool];
        Enable = "enable" () [patterns: Vec<RequestPattern>];
        FailRequest = "failRequest" (request_id: RequestId, error_reason: ErrorReason);
        FulfillRequest = "fulfillRequest" (request_id: RequestId, response_code: i64)
            [response_headers: Vec<HeaderEntry>, response_phrase: String, body: String];
        GetResponseBody = "getResponseBody" (request_id: RequestId) -> ResponseBody;
    }
    input = "Input" {
        DispatchDragEvent = "dispatchDragEvent" (r#type: DragEventType, x: f64, y: f64, data: Value);
        DispatchKeyEvent = "dispatchKeyEvent" (r#type: KeyEventType)
            [key: String, code: String, windows_virtual_key_code: i64, modifiers: i64, text: String,
             unmodified_text: String];
        DispatchMouseEvent = "dispatchMouseEvent" (r#type: MouseEventType, x: f64, y: f64)
            [modifiers: i64, button: MouseButton, buttons: i64, click_count: i64, delta_x: f64, delta_y: f64];
        DispatchTouchEvent = "dispatchTouchEvent" (r#type: TouchEventType, touch_points: Vec<TouchPoint>);
        InsertText = "insertText" (text: String);
        SetInterceptDrags = "setInterceptDrags" (enabled: bool);
    }
    inspector = "Inspector" {
        Enable = "enable" ();
    }
    network = "Network" {
        Enable = "enable" ();
        GetResponseBody = "getResponseBody" (request_id: String) -> ResponseBody;
        SetBypassServiceWorker = "setBypassServiceWorker" (bypass: bool);
        SetCacheDisabled = "setCacheDisabled" (cache_disabled: bool);
    }
    overlay = "Overlay" {
        Enable = "enable" ();
    }
    page = "Page" {
        AddScriptToEvaluateOnNewDocument = "addScriptToEvaluateOnNewDocument" (source: String) -> AddedScript;
        CaptureScreenshot = "captureScreenshot" () [format: &'static str, quality: i64] -> Screenshot;
        Enable = "enable" ();
        GetNavigationHistory = "getNavigationHistory" () -> History;
        HandleJavaScriptDialog = "handleJavaScriptDialog" (accept: bool) [prompt_text: String];
        Navigate = "navigate" (url: String) -> Navigation;
        NavigateToHistoryEntry = "navigateToHistoryEntry" (entry_id: i64);
        Reload = "reload" ();
        RemoveScriptToEvaluateOnNewDocument = "removeScriptToEvaluateOnNewDocument" (identifier: ScriptIdentifier);
        ResetNavigationHistory = "resetNavigationHistory" ();
        SetInterceptFileChooserDialog = "setInterceptFileChooserDialog" (enabled: bool);
        StopLoading = "stopLoading" ();
    }
    profiler = "Profiler" {
        Enable = "enable" ();
        StartPreciseCoverage = "startPreciseCoverage" (call_count: bool);
        TakePreciseCoverage = "takePreciseCoverage" () -> Coverage;
    }
    runtime = "Runtime" {
        AddBinding = "addBinding" (name: &'static str);
        Enable = "enable" ();
        Evaluate = "evaluate" (expression: String) [return_by_value: bool, await_promise: bool] -> Evaluation;
        RunIfWaitingForDebugger = "runIfWaitingForDebugger" ();
        TerminateExecution = "terminateExecution" ();
    }
    storage = "Storage" {
        ClearCookies = "clearCookies" (browser_context_id: BrowserContextId);
        ClearDataForOrigin = "clearDataForOrigin" (origin: String, storage_types: &'static str);
    }
    target = "Target" {
        AttachToTarget = "attachToTarget" (target_id: TargetId, flatten: bool) -> Attachment;
        CloseTarget = "closeTarget" (target_id: TargetId);
        CreateBrowserContext = "createBrowserContext" (dispose_on_detach: bool) -> NewContext;
        CreateTarget = "createTarget" (url: String) [browser_context_id: BrowserContextId, background: bool] -> Target;
        DisposeBrowserContext = "disposeBrowserContext" (browser_context_id: BrowserContextId);
        GetTargetInfo = "getTargetInfo" () -> TargetDescription;
        SetAutoAttach = "setAutoAttach" (auto_attach: bool, wait_for_debugger_on_start: bool, flatten: bool);
    }
}
