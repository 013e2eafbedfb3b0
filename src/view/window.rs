//! The window and its event loop.

use std::sync::Arc;
use std::time::{Duration, Instant};

use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop, EventLoopProxy};
use winit::window::{Window, WindowId};

use super::meter::FrameReport;
use super::player::{Order, Player, Status};
use super::screen::Screen;
use super::session::Focus;
use super::surface::Surface;
use super::{Origin, Show};
use crate::error::{Error, Result};
use crate::gpu::adapter;
use crate::simulation::Results;

/// The least time from one frame to the next, where no vsync sets one.
const SHORTEST_FRAME: Duration = Duration::from_millis(7);
/// How long to wait before trying again to draw, and how long a software adapter rests after a
/// frame while the simulation needs the same cores.
const REST: Duration = Duration::from_millis(50);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Playing,
    Paused,
    /// It plays, and closes by itself where it would stop.
    Benchmark,
}

/// Returns once the window is closed, with the results so far and how its frames went.
pub fn open(
    show: Show,
    origin: Origin,
    mode: Mode,
) -> Result<(Option<Results>, Option<FrameReport>)> {
    let events = event_loop()?;
    let mut application = Application {
        show,
        origin: Some(origin),
        mode,
        waker: events.create_proxy(),
        open: None,
        outcome: Ok(()),
    };
    let ran = events.run_app(&mut application);
    application.outcome?;
    ran.map_err(|error| Error::machine(format!("the display failed: {error}")))?;
    let Some(Open { window, player, screen, surface, .. }) = application.open else {
        return Ok((None, None));
    };
    window.set_visible(false);
    let pixels = [surface.configuration.width, surface.configuration.height];
    let frames = screen.console.meter.report(adapter::label(surface.gpu.info()), pixels);
    Ok((player.finish()?, frames))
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
    show: Show,
    origin: Option<Origin>,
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
    /// What the player was last told, and what the title was last set to.
    focus: Option<Focus>,
    title: String,
    /// When the next frame is wanted, and how soon it may come.
    wanted_at: Option<Instant>,
    ready_at: Instant,
}

impl Application {
    fn open(&self, events: &ActiveEventLoop, origin: Origin) -> Result<Open> {
        let attributes = Window::default_attributes()
            .with_title("Throng")
            .with_inner_size(LogicalSize::<u32>::from(self.show.size))
            .with_theme(Some(winit::window::Theme::Dark));
        let window = events
            .create_window(attributes)
            .map_err(|it| Error::machine(format!("no window can be opened: {it}")))?;
        let window = Arc::new(window);
        let surface = Surface::new(window.clone(), &self.show.device)?;
        let screen =
            Screen::new(&surface.gpu, surface.configuration.format, self.show.look.clone())?;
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
            player: Player::start(
                &self.show,
                origin,
                &surface.gpu,
                self.mode != Mode::Paused,
                wake,
            ),
            focus: None,
            title: String::new(),
            wanted_at: Some(Instant::now()),
            ready_at: Instant::now(),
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
        match self.origin.take().map(|origin| self.open(events, origin)) {
            Some(Ok(open)) => self.open = Some(open),
            Some(Err(error)) => self.fail(events, error),
            None => {}
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, (): ()) {
        self.open.iter_mut().for_each(|open| open.wanted_at = Some(Instant::now()));
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(open) = &mut self.open else { return };
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => events.exit(),
            WindowEvent::RedrawRequested => match open.draw() {
                Ok(status)
                    if self.mode == Mode::Benchmark
                        && status.report.is_some()
                        && !status.is_moving() =>
                {
                    events.exit()
                }
                Ok(_) if open.screen.console.wants_to_quit => events.exit(),
                Ok(_) => {}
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
        // It looks in now and then, since a player that fails wakes nobody.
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
    /// Returns what the frame showed.
    fn draw(&mut self) -> Result<Status> {
        let (start, status) = (Instant::now(), self.player.status());
        let Some(texture) = self.surface.acquire()? else {
            (self.wanted_at, self.ready_at) = (Some(start), start + REST);
            return Ok(status);
        };
        let input = self.input.take_egui_input(&self.window);
        let output =
            self.screen.draw(&texture.texture.create_view(&Default::default()), input, &status)?;
        self.window.pre_present_notify();
        self.surface.gpu.forgiving(|| self.surface.gpu.queue().present(texture));

        let console = &mut self.screen.console;
        console.orders.drain(..).for_each(|order| self.player.order(order));
        if let Some(focus) = status.report.as_ref().map(|report| console.focus(report))
            && self.focus.replace(focus) != Some(focus)
        {
            self.player.order(Order::Focus(focus));
        }
        let title = status.title();
        if title != self.title {
            self.window.set_title(&title);
            self.title = title;
        }

        let delay = output.viewport_output.values().map(|it| it.repaint_delay).min();
        self.wanted_at = delay.and_then(|delay| start.checked_add(delay));
        let competes = adapter::is_software(self.surface.gpu.info())
            && (status.speed.is_infinite() || status.long_work().is_some());
        self.ready_at = if competes { Instant::now() + REST } else { start + SHORTEST_FRAME };
        self.input.handle_platform_output(&self.window, output.platform_output);
        Ok(status)
    }
}
