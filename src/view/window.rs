//! The window and its event loop.

use std::sync::Arc;
use std::time::{Duration, Instant};

use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop, EventLoopProxy};
use winit::window::{Window, WindowId};

use super::Show;
use super::benchmark::{Benchmark, SeekTrial};
use super::player::{Mode, Order, Player};
use super::screen::Screen;
use super::session::Focus;
use super::surface::Surface;
use crate::error::{Error, Result};
use crate::gpu::adapter;
use crate::simulation::Results;

/// The least time from one frame to the next, where no vsync sets one.
const SHORTEST_FRAME: Duration = Duration::from_millis(7);
/// How long to wait before trying again to draw, and how long a software adapter rests after a
/// frame while the simulation needs the same cores.
const REST: Duration = Duration::from_millis(50);

/// Returns once the window is closed, with the results so far of each side. A benchmark closes by
/// itself.
pub fn open(show: Show, mode: Mode) -> Result<(Vec<Results>, Option<Benchmark>)> {
    let events = event_loop()?;
    let mut application = Application {
        show: Some(show),
        mode,
        waker: events.create_proxy(),
        open: None,
        outcome: Ok(()),
    };
    let ran = events.run_app(&mut application);
    let ran = application
        .outcome
        .and(ran.map_err(|it| Error::machine(format!("the display failed: {it}"))));
    let Some(Open { window, player, screen, surface, trial, .. }) = application.open else {
        return ran.map(|()| (Vec::new(), None));
    };
    window.set_visible(false);
    let pixels = [surface.configuration.width, surface.configuration.height];
    let frames = screen.console.meter.report(adapter::label(surface.gpu.info()), pixels);
    let unsaved = Vec::from_iter(player.status().panes.into_iter().filter_map(|it| it.unsaved));
    let rescue = |failure| unsaved.iter().fold(failure, |failure, it| it.rescue(failure));
    let results = ran.and_then(|()| player.finish()).map_err(rescue)?;
    Ok((results, frames.zip(trial).map(|(frames, trial)| trial.report(frames))))
}

fn event_loop() -> Result<EventLoop<()>> {
    // winit panics where one of the libraries that it loads is missing.
    let hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(|_| {}));
    let events = std::panic::catch_unwind(EventLoop::new);
    std::panic::set_hook(hook);

    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    events.ok().and_then(Result::ok).ok_or_else(|| {
        Error::machine("there is no display to open a window on")
            .help("--screenshot FILE.png and --animation FILE.gif need none, nor does `throng run`")
            .help(match is_set("DISPLAY") || is_set("WAYLAND_DISPLAY") {
                false => "on Linux, set DISPLAY or WAYLAND_DISPLAY, or connect with `ssh -X`",
                true => {
                    "if the display does run, install its libraries (Debian and Ubuntu: \
                    libxkbcommon-x11-0 libxcursor1 libxi6 libx11-xcb1)"
                }
            })
    })
}

struct Application {
    /// Until the window is open.
    show: Option<Show>,
    mode: Mode,
    waker: EventLoopProxy<()>,
    open: Option<Open>,
    outcome: Result<()>,
}

struct Open {
    window: Arc<Window>,
    input: egui_winit::State,
    surface: Surface,
    screen: Screen,
    player: Player,
    trial: Option<SeekTrial>,
    /// What the player was last told, and what the title was last set to.
    focuses: [Option<Focus>; 2],
    title: String,
    /// When the next frame is wanted, and how soon it may come.
    wanted_at: Option<Instant>,
    ready_at: Instant,
    is_seeking: bool,
}

impl Application {
    fn open(&self, events: &ActiveEventLoop, show: Show) -> Result<Open> {
        let attributes = Window::default_attributes()
            .with_title("Throng")
            .with_inner_size(LogicalSize::<u32>::from(show.size))
            .with_theme(Some(winit::window::Theme::Dark));
        let window = events
            .create_window(attributes)
            .map_err(|it| Error::machine(format!("no window can be opened: {it}")))?;
        let window = Arc::new(window);
        let surface = Surface::new(window.clone(), &show.device)?;
        let screen = Screen::new(&surface.gpu, surface.configuration.format, show.look.clone());
        let (waker, scale) = (self.waker.clone(), Some(window.scale_factor() as f32));
        // Once the loop has ended, there is nobody to wake.
        let wake = move || waker.send_event(()).unwrap_or_default();
        Ok(Open {
            input: egui_winit::State::new(
                screen.context.clone(),
                egui::ViewportId::ROOT,
                &window,
                scale,
                None,
                None,
            ),
            player: Player::start(show, surface.gpu.clone(), self.mode, wake),
            trial: (self.mode == Mode::Benchmark).then(SeekTrial::default),
            focuses: [None; 2],
            title: String::new(),
            wanted_at: Some(Instant::now()),
            ready_at: Instant::now(),
            is_seeking: false,
            window,
            surface,
            screen,
        })
    }

    fn fail(&mut self, events: &ActiveEventLoop, error: Error) {
        self.outcome = Err(error);
        events.exit();
    }
}

impl ApplicationHandler for Application {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        match self.show.take().map(|show| self.open(events, show)) {
            Some(Ok(open)) => self.open = Some(open),
            Some(Err(error)) => self.fail(events, error),
            None => {}
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, (): ()) {
        if let Some(open) = &mut self.open {
            open.wanted_at = Some(Instant::now());
            // When a seek ends, draw at once.
            if std::mem::replace(&mut open.is_seeking, open.player.status().goal.is_some())
                && !open.is_seeking
            {
                open.ready_at = Instant::now();
            }
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(open) = &mut self.open else { return };
        match event {
            WindowEvent::CloseRequested => {
                open.screen.console.ask_to_quit();
                open.wanted_at = Some(Instant::now());
                // A window that is out of sight draws nothing, and so could not ask.
                if open.screen.console.may_quit
                    || open.screen.console.is_all_saved(&open.player.status())
                {
                    events.exit();
                }
            }
            WindowEvent::Destroyed => events.exit(),
            WindowEvent::RedrawRequested => match open.draw() {
                Ok(()) if open.screen.console.may_quit => events.exit(),
                Ok(()) => {}
                Err(error) => self.fail(events, error),
            },
            event if open.input.on_window_event(&open.window, &event).repaint => {
                open.wanted_at = Some(Instant::now())
            }
            _ => {}
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        let Some(open) = &self.open else { return };
        if open.player.has_failed() {
            return events.exit();
        }
        // Wake up now and then, since a player that fails sends no event.
        let (now, next) = (Instant::now(), open.wanted_at.map(|at| at.max(open.ready_at)));
        if next.is_some_and(|next| next <= now) {
            open.window.request_redraw();
        }
        let look_in = now + 4 * REST;
        events.set_control_flow(ControlFlow::WaitUntil(
            next.filter(|&next| next > now).map_or(look_in, |it| it.min(look_in)),
        ));
    }
}

impl Open {
    fn draw(&mut self) -> Result<()> {
        let (start, status) = (Instant::now(), self.player.status());
        let Some(texture) = self.surface.acquire()? else {
            (self.wanted_at, self.ready_at) = (Some(start), start + REST);
            return Ok(());
        };
        let input = self.input.take_egui_input(&self.window);
        let output =
            self.screen.draw(&texture.texture.create_view(&Default::default()), input, &status)?;
        self.window.pre_present_notify();
        self.surface.gpu.forgiving(|| self.surface.gpu.queue().present(texture));

        let console = &mut self.screen.console;
        if let Some(trial) = &mut self.trial {
            // A step of no ticks pauses.
            console.orders.extend(
                trial.next(&status).into_iter().flat_map(|it| [Order::Step(0), Order::Seek(it)]),
            );
            console.may_quit |= trial.is_over();
        }
        console.orders.drain(..).for_each(|order| self.player.order(order));
        for (side, pane) in status.panes.iter().enumerate() {
            let focus = console.focus(side, &pane.report, &status.panes[0].report);
            if self.focuses[side].replace(focus) != Some(focus) {
                self.player.order(Order::Focus(side, focus));
            }
        }
        let title = status.title();
        if title != self.title {
            self.window.set_title(&title);
            self.title = title;
        }

        let delay = output.viewport_output.values().map(|it| it.repaint_delay).min();
        self.wanted_at = delay.and_then(|delay| start.checked_add(delay));
        self.ready_at = match adapter::is_software(self.surface.gpu.info()) {
            // The run gets four fifths of the time.
            true if status.goal.is_some() => Instant::now() + 4 * start.elapsed().min(2 * REST),
            true if status.speed.is_infinite() || status.long_work().is_some() => {
                Instant::now() + REST
            }
            _ => start + SHORTEST_FRAME,
        };
        self.input.handle_platform_output(&self.window, output.platform_output);
        Ok(())
    }
}
