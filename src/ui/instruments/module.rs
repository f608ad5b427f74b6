//! The module on the page, with its power switch and contrast knob.

use std::rc::Rc;

use gloo_timers::callback::Interval;
use yew::prelude::*;

use super::glass::{self, Disclosure, Layout};
use super::stale::StaleMark;
use crate::host::Action;
use crate::i18n::{Argument, Message, msg};
use crate::lesson::{Scenario, Work};
use crate::panel::{Screen, Vo};
use crate::ui::app::use_app;
use crate::ui::browser;
use crate::ui::canvas::{Pen, pointer_in, use_surface};
use crate::ui::icons::{self, icon};
use crate::ui::widgets::{button, keyed, value_of};
use crate::ui::workspace::{Change, Workspace, use_new_workspace, use_workspace};

/// For a reader who prefers no motion, the blink shows itself for so many changes, and then rests.
const STILL_BLINKS: u32 = 5;

/// What a person who cannot see the canvas is told.
fn description(screen: Screen, is_lit: bool) -> Message {
    let rows = screen.rows();
    let lines = (1u8..).zip(&rows).filter(|(_, text)| !text.trim().is_empty());
    let lines: Vec<Message> = lines.map(|(row, text)| msg!("module.row", row = row, text = text.trim_end())).collect();
    let picture = match screen.state {
        None => msg!("module.dark"),
        Some(_) if screen.is_readable() && !lines.is_empty() => msg!("module.reads", rows = lines),
        Some(_) if screen.shows_blocks() => msg!("module.blocks"),
        Some(_) => msg!("module.blank"),
    };
    let picture = if is_lit { picture } else { msg!("module.unlit", picture = picture) };
    let marked = screen.is_readable() && screen.state.is_some_and(|state| state.display.cursor || state.display.blink);
    match screen.cursor() {
        Some(cursor) if marked => {
            msg!("module.cursor", picture = picture, row = cursor.row + 1, column = cursor.column + 1)
        }
        _ => picture,
    }
}

#[derive(Properties, PartialEq)]
pub struct PanelProps {
    /// Draws the board and its pins round the glass.
    pub framed: bool,
    #[prop_or_default]
    pub disclosure: Disclosure,
}

#[component]
pub fn Panel(&PanelProps { framed, disclosure }: &PanelProps) -> Html {
    let (app, workspace, node) = (use_app(), use_workspace(), use_node_ref());
    let layout = Layout::new(workspace.screen(), use_surface(&node), framed);

    let blink_lit = use_state_eq(|| false);
    let phase = workspace.screen().blinks().then(|| workspace.module().spec.blink_phase().0.div_ceil(1_000_000) as u32);
    use_effect_with((phase, blink_lit.setter()), |(phase, blink_lit)| {
        let (blink_lit, mut lit) = (blink_lit.clone(), phase.is_some());
        blink_lit.set(lit);
        let mut changes_left = if browser::prefers_stillness() { STILL_BLINKS } else { u32::MAX };
        let clock = phase.map(|milliseconds| {
            Interval::new(milliseconds, move || {
                changes_left = changes_left.saturating_sub(1);
                lit = !lit && changes_left > 0;
                blink_lit.set(lit);
            })
        });
        || drop(clock)
    });
    use_effect_with(
        (node.clone(), workspace.clone(), layout, app.glass, *blink_lit, disclosure),
        |(node, workspace, layout, colour, blink_lit, disclosure)| {
            if let Some(pen) = Pen::on(node, layout.surface, layout.height) {
                glass::paint(&pen, layout, workspace, *colour, *blink_lit, *disclosure);
            }
        },
    );
    let onclick = Callback::from({
        let (workspace, node) = (workspace.clone(), node.clone());
        move |event: MouseEvent| {
            if framed
                && let Some(position) = layout.position_at(workspace.screen(), pointer_in(&node, &event))
                && let Some(cell) = workspace.screen().cell(position)
            {
                workspace.apply(Change::SelectCell(cell));
            }
        }
    });
    let picture = description(workspace.screen(), workspace.socket.backlight);
    let text = app.plain(&if workspace.error.is_some() { msg!("module.stale", picture = picture) } else { picture });
    html! {
        <>
            <canvas class="panel" ref={node} role="img" aria-label={text.clone()} data-grid={layout.grid()} {onclick} />
            if framed {
                <p class="unseen" aria-live={if workspace.playing.is_some() { "off" } else { "polite" }}>{ text }</p>
            }
        </>
    }
}

#[derive(Properties, PartialEq)]
pub struct ModuleProps {
    #[prop_or_default]
    pub power: bool,
    #[prop_or_default]
    pub contrast: bool,
    #[prop_or_default]
    pub disclosure: Disclosure,
}

#[component]
pub fn ModuleView(&ModuleProps { power, contrast, disclosure }: &ModuleProps) -> Html {
    let (app, workspace) = (use_app(), use_workspace());
    let module = workspace.module();
    let powered = workspace.attempt.run.bench.socket().chip.is_some();
    let supply = module.supply_millivolts();
    // A potentiometer that the student wires up turns whether or not Vo is on it.
    let own_knob = workspace.work.vo.map_or(workspace.scenario.setup.module.vo, |knob| Vo::Millivolts(knob.into()));
    let knob = if workspace.scenario.start.wires.is_some() { own_knob } else { module.vo };
    let vo = if let Vo::Millivolts(millivolts) = knob { millivolts } else { supply };
    let vo_text = if module.vo == Vo::Open { app.t("module.open").into() } else { app.lang.figure(module.vo) };
    let spec = [
        module.geometry.label(),
        module.spec.controller.label().into(),
        format!("ROM {}", module.spec.rom.label()),
        app.lang.figure(module.spec.fosc),
    ];
    let flagged = glass::flagged(&workspace, disclosure);
    let rewound = workspace.cursor.filter(|_| workspace.playing.is_none());
    let set_vo = |event: InputEvent| Change::Vo(value_of(&event).parse().unwrap_or_default());
    html! {
        <section class="module" aria-label={app.t("module.title")}>
            <Panel framed=true {disclosure} />
            <div class="board-foot">
                if power {
                    <button
                        type="button"
                        class="power"
                        role="switch"
                        aria-checked={powered.to_string()}
                        onclick={workspace.acts(Action::Power(!powered))}
                    >
                        <span class="track" />
                        { app.t("module.power") }
                    </button>
                }
                if workspace.error.is_some() {
                    <StaleMark />
                } else if let Some(at) = rewound {
                    <span class="rewound">
                        { app.say(&msg!("module.rewound", time = Argument::Figure(at.exact()))) }
                        { button(app.t("module.to-end"), workspace.does(Change::Seek(None))) }
                    </span>
                } else {
                    <span class="spec">{ spec.join(" · ") }</span>
                }
                if !flagged.is_empty() {
                    <span class="flagged">
                        { icon(icons::WARNING) }
                        { app.say(&msg!("module.flagged", pins = flagged.join(", "))) }
                    </span>
                }
                if contrast {
                    <label class="knob">
                        <span>
                            { app.t("module.contrast") }
                            { " " }
                            <b>{ &vo_text }</b>
                        </span>
                        <input
                            type="range"
                            min="0"
                            max={supply.to_string()}
                            step="50"
                            value={vo.to_string()}
                            aria-label={app.t("module.contrast")}
                            aria-valuetext={vo_text.clone()}
                            oninput={workspace.on(set_vo)}
                        />
                    </label>
                }
            </div>
        </section>
    }
}

#[derive(Properties, PartialEq)]
pub struct FigureProps {
    pub script: AttrValue,
}

/// The glass alone, showing what a script leaves on a started module.
#[component]
pub fn Figure(FigureProps { script }: &FigureProps) -> Html {
    #[component]
    fn Live(FigureProps { script }: &FigureProps) -> Html {
        let workspace = use_new_workspace(|| Workspace::new(Rc::new(Scenario::figure(script)), Work::default()));
        workspace.provide(html!(
            <div class="figure">
                <Panel framed=false />
            </div>
        ))
    }
    // The key makes a new workspace when the script changes, as it does with the language.
    keyed(html!(
        <Live key={script.as_str()} script={script} />
    ))
}
