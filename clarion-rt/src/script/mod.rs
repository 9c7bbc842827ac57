//! Scripted runs. A script takes one step whenever all the program's threads are waiting, and keeps the time itself.

mod act;
mod dump;
mod keys;
mod parse;

use std::cell::RefCell;
use std::collections::VecDeque;
use std::fmt;
use std::panic::Location;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::builtins::dialog::print_line;
use crate::failure::{FAILURE_STATUS, describe, fail};
use crate::memory::raw::Locked;
use crate::memory::{enter, unlocked};
use crate::program::exit_program;
use crate::text_file;
use crate::thread;
use crate::window::POLL;
use crate::window::desktop::with_desktop;
use crate::window::dialog::Answer;
use crate::window::frontend::frontend;
use parse::{Command, Line};

/// The scripted time that a command may wait for timers to make it possible.
const PATIENCE: Duration = Duration::from_secs(60);
/// The real time after which a busy thread without a window is taken to work in the background.
const WORKER_PATIENCE: Duration = Duration::from_secs(5);

/// Why a script failed, with its line and the state of the windows.
#[derive(Clone, PartialEq, Eq)]
pub struct ScriptError(String);

#[derive(Default)]
struct Player {
    lines: VecDeque<Line>,
    /// When the current command stops waiting.
    deadline: Option<Duration>,
    /// When a worker thread began to hold the script up.
    held_since: Option<Instant>,
    /// What is printed, when a Rust caller plays the script.
    transcript: Option<String>,
    failure: Option<ScriptError>,
}

static PLAYER: Locked<RefCell<Option<Player>>> = Locked::new(RefCell::new(None));
static PLAYING: AtomicBool = AtomicBool::new(false);
/// 0 until a script played from Rust has ended; then it counts the waits that the program has tried since.
static ENDED: AtomicU32 = AtomicU32::new(0);

fn with_player<R>(work: impl FnOnce(&mut Player) -> R) -> R {
    work(PLAYER.get().borrow_mut().get_or_insert_default())
}

pub(crate) fn is_playing() -> bool {
    PLAYING.load(Relaxed)
}

/// Whether ACCEPT and dialogs are to give up, so that the program winds down.
pub(crate) fn has_ended() -> bool {
    const MOST_WAITS: u32 = 100_000;
    let has_ended = ENDED.load(Relaxed) != 0;
    if has_ended && ENDED.fetch_add(1, Relaxed) > MOST_WAITS && !std::thread::panicking() {
        fail("the program goes on waiting for input after its script has ended");
    }
    has_ended
}

/// Prints a line of the program's or the script's output.
pub(crate) fn say(line: &str) {
    let keep = |player: &mut Player| {
        player
            .transcript
            .as_mut()
            .map(|transcript| transcript.extend([line, "\n"]))
    };
    if !is_playing() || with_player(keep).is_none() {
        print_line(std::io::stdout(), line);
    }
}

fn begin(lines: VecDeque<Line>, transcript: Option<String>) {
    with_player(|player| {
        *player = Player {
            lines,
            transcript,
            ..Player::default()
        }
    });
    with_desktop(|desktop| {
        desktop.reset();
        desktop.scripted_time = Some(Duration::ZERO);
    });
    PLAYING.store(true, Relaxed);
}

/// Starts the script that `CLARION_SCRIPT` names, if it names one.
pub(crate) fn load_from_environment() {
    let Some(file) = std::env::var_os("CLARION_SCRIPT").filter(|file| !file.is_empty()) else {
        return;
    };
    let text = std::fs::read(&file).map_err(|error| {
        ScriptError(format!(
            "cannot read the script {}: {error}",
            file.display()
        ))
    });
    let decoded = |bytes: Vec<u8>| {
        text_file::unicode(&bytes).unwrap_or_else(|| text_file::in_code_page(&bytes).to_string())
    };
    match text.and_then(|bytes| parse::script(&decoded(bytes))) {
        Ok(lines) => begin(lines, None),
        Err(error) => end(Some(error)),
    }
}

fn end(failure: Option<ScriptError>) {
    ENDED.store(1, Relaxed);
    if with_player(|player| player.transcript.is_some()) {
        return with_player(|player| player.failure = player.failure.take().or(failure));
    }
    failure
        .as_ref()
        .inspect(|failure| print_line(std::io::stderr(), &format!("error: {failure}")));
    thread::abandon_others();
    exit_program(failure.is_some().into());
}

/// Fails the script if it has lines left.
pub(crate) fn program_ended() {
    if is_playing() {
        let left = with_player(|player| player.lines.pop_front());
        // A program that has followed its script ends in its own way, with its own status.
        if left.is_some() || with_player(|player| player.transcript.is_some()) {
            end(left.map(|line| line.failure("the program has ended")));
        }
    }
}

/// Stops a program that has no display and no script, and nothing left to do but wait.
pub(crate) fn stop_for_want_of_input(place: &Location) {
    let what = "the program is waiting for input, but there is no display and no CLARION_SCRIPT";
    if !crate::failure::is_in_program() {
        fail(what);
    }
    print_line(
        std::io::stderr(),
        &(describe(&what, place) + &with_desktop(|desktop| dump::desktop(desktop))),
    );
    thread::abandon_others();
    exit_program(FAILURE_STATUS.into());
}

/// Called by a thread with nothing to do: plays the next step if the others have nothing either, or else waits for them.
pub(crate) fn take_turn() {
    let busy = thread::busy_others();
    let are_workers =
        with_desktop(|desktop| busy.iter().all(|&number| desktop.top(number).is_none()));
    let may_go = with_player(|player| {
        player.held_since =
            (!busy.is_empty()).then(|| player.held_since.unwrap_or_else(Instant::now));
        player
            .held_since
            .is_none_or(|since| are_workers && since.elapsed() > WORKER_PATIENCE)
    });
    if !may_go {
        return thread::wait(Some(Instant::now() + POLL));
    }
    step();
    thread::wake();
}

/// Moves the time on to the next timer, if there is one before the deadline.
fn pass_time(length: Duration, background: bool) -> bool {
    with_desktop(|desktop| {
        let now = desktop.now();
        let deadline = with_player(|player| *player.deadline.get_or_insert(now + length));
        let due = desktop.next_due(background).filter(|&due| due <= deadline);
        desktop.scripted_time = Some(
            due.unwrap_or(if background { deadline } else { now })
                .max(now),
        );
        due.is_some()
    })
}

fn step() {
    let (line, concerns_dialog) = with_player(|player| {
        let mut commands = player.lines.iter().map(|line| &line.command);
        let next =
            commands.find(|command| !matches!(command, Command::Dump | Command::Screenshot(_)));
        (
            player.lines.front().cloned(),
            next.is_some_and(Command::concerns_dialog),
        )
    });
    if !concerns_dialog && with_desktop(|desktop| desktop.dialog().is_some()) {
        return with_desktop(|desktop| desktop.answer(Answer::Cancel));
    }
    let Some(line) = line else { return end(None) };
    let outcome = match &line.command {
        Command::Wait(length) if pass_time(*length, true) => return,
        Command::Wait(_) => Ok(()),
        Command::Dump => {
            say(&with_desktop(|desktop| dump::desktop(desktop)));
            Ok(())
        }
        Command::Screenshot(file) => frontend().screenshot(file),
        command => match with_desktop(|desktop| act::perform(desktop, command)) {
            Err(_)
                if with_desktop(|desktop| desktop.dialog().is_none())
                    && pass_time(PATIENCE, false) =>
            {
                return;
            }
            outcome => outcome,
        },
    };
    with_player(|player| (player.deadline, _) = (None, player.lines.pop_front()));
    if let Err(reason) = outcome {
        end(Some(line.failure(&format!(
            "{reason}\n{}",
            with_desktop(|desktop| dump::desktop(desktop))
        ))));
    }
}

/// Runs `program` as thread 1, with a script for its user. Gives what MESSAGE and `dump` printed.
///
/// When the script is over, every ACCEPT ends. Calls from several tests take turns.
///
/// ```
/// use clarion_rt::prelude::*;
///
/// let printed = clarion_rt::play_script("answer No", || {
///     let answer = message_box("Save?", "", "", 2 + 4, 2, 0);
///     assert_eq!(answer, 4);
/// });
/// assert_eq!(printed.unwrap(), "Save?\n");
/// ```
///
/// # Errors
/// If the script cannot be read, a command cannot be carried out, or an expectation is not met.
pub fn play_script(script: &str, program: impl FnOnce() + Send) -> Result<String, ScriptError> {
    static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
    let lines = parse::script(script)?;
    let play = || {
        thread::become_main();
        begin(lines, Some(String::new()));
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(program));
        program_ended();
        thread::wake();
        while thread::started_count() > 0 {
            thread::wait(None);
        }
        crate::cell::end_thread();
        with_desktop(|desktop| desktop.reset());
        PLAYING.store(false, Relaxed);
        ENDED.store(0, Relaxed);
        let Player {
            transcript,
            failure,
            ..
        } = with_player(std::mem::take);
        outcome.map(|()| failure.map_or(Ok(transcript.unwrap_or_default()), Err))
    };
    let outcome = unlocked(|| {
        let _turn = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);
        std::thread::scope(|scope| scope.spawn(|| enter(play)).join().flatten())
    });
    outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

impl fmt::Display for ScriptError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

/// As Display, so that `unwrap` shows the windows line by line.
impl fmt::Debug for ScriptError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for ScriptError {}
