//! Runs the viewer's modules in QuickJS, so that DOT and SVG draw the very scene that the page does.
//!
//! Only those modules are ever run. An instance and a theme reach them as data, and they can reach nothing outside.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rquickjs::loader::{ImportAttributes, Loader, Resolver};
use rquickjs::{CatchResultExt, Context, Ctx, Function, Module, Object, Promise, Runtime};
use serde::de::DeserializeOwned;

use crate::{Instance, Theme, modules};

const MEMORY_BYTES: usize = (2 << 30) - 1;
/// The modules never recurse deeply, and need a fraction of this.
const STACK_BYTES: usize = 1 << 20;
/// A small picture is finished in spite of a cancellation, so that an instance that was found is not lost. QuickJS
/// polls about every 10,000 jumps and calls.
const POLLS_OF_GRACE: u32 = 100;

/// Why there is no picture.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DrawError {
    #[error("the picture would have more than {limit} {of}")]
    TooLarge { limit: usize, of: String },
    #[error("drawing was interrupted")]
    Cancelled,
    #[error("drawing failed: {0}")]
    Internal(String),
}

struct Engine {
    context: Context,
    call: Rc<Call>,
}

/// The call in progress.
#[derive(Default)]
struct Call {
    cancel: RefCell<Option<Arc<AtomicBool>>>,
    polls: Cell<u32>,
}

impl Call {
    fn is_over(&self) -> bool {
        self.polls.replace(self.polls.get().saturating_add(1)) > POLLS_OF_GRACE && is_set(self.cancel.borrow().as_ref())
    }
}

thread_local! {
    /// Reading the modules takes far longer than drawing a small instance.
    static ENGINE: RefCell<Option<Engine>> = const { RefCell::new(None) };
}

impl Engine {
    fn new() -> rquickjs::Result<Self> {
        let (runtime, call) = (Runtime::new()?, Rc::<Call>::default());
        runtime.set_loader(BuiltIn, BuiltIn);
        runtime.set_memory_limit(MEMORY_BYTES);
        // Its own check measures from where the runtime was made, and later calls may be on another segment of stack.
        runtime.set_max_stack_size(0);
        let watched = call.clone();
        runtime.set_interrupt_handler(Some(Box::new(move || watched.is_over())));
        Ok(Self { context: Context::full(&runtime)?, call })
    }
}

fn is_set(flag: Option<&Arc<AtomicBool>>) -> bool {
    flag.is_some_and(|flag| flag.load(Ordering::Relaxed))
}

struct BuiltIn;

impl Resolver for BuiltIn {
    fn resolve<'js>(
        &mut self,
        _: &Ctx<'js>,
        _: &str,
        name: &str,
        _: Option<ImportAttributes<'js>>,
    ) -> rquickjs::Result<String> {
        Ok(name.to_owned())
    }
}

impl Loader for BuiltIn {
    fn load<'js>(
        &mut self,
        ctx: &Ctx<'js>,
        name: &str,
        _: Option<ImportAttributes<'js>>,
    ) -> rquickjs::Result<Module<'js>> {
        Module::declare(ctx.clone(), name, modules::source(name).ok_or_else(|| rquickjs::Error::new_loading(name))?)
    }
}

/// Calls a function of `headless.js`.
pub(crate) fn call(
    function: &str,
    instance: &Instance,
    theme: Option<&Theme>,
    title: &str,
    cancel: Option<&Arc<AtomicBool>>,
) -> Result<String, DrawError> {
    let instance = serde_json::to_string(instance).expect("the keys are strings");
    let run = |ctx: &Ctx| -> rquickjs::Result<String> {
        let module: Object = Module::import(ctx, "./headless.js")?.finish()?;
        let arguments = (instance.as_str(), theme.map_or("null", Theme::json), title);
        module.get::<_, Function>(function)?.call::<_, Promise>(arguments)?.finish()
    };
    let outcome = stacker::maybe_grow(STACK_BYTES, 4 * STACK_BYTES, || {
        let engine = ENGINE.take().map_or_else(Engine::new, Ok).map_err(|error| error.to_string())?;
        engine.call.cancel.replace(cancel.cloned());
        engine.call.polls.set(0);
        let outcome = engine.context.with(|ctx| run(&ctx).catch(&ctx).map_err(|error| error.to_string()));
        // One that failed may hold a module that is half loaded.
        ENGINE.set(outcome.is_ok().then_some(engine));
        outcome
    });
    outcome.map_err(|message| if is_set(cancel) { DrawError::Cancelled } else { DrawError::Internal(message) })
}

pub(crate) fn parsed<T: DeserializeOwned>(json: &str) -> Result<T, DrawError> {
    serde_json::from_str(json).map_err(|error| DrawError::Internal(error.to_string()))
}
