//! The timing diagram: its tools, and how it answers the pointer and the keys.

mod paint;
mod panels;
mod remarks;
mod table;
mod viewer;

use std::rc::Rc;

use gloo_events::{EventListener, EventListenerOptions};
use wasm_bindgen::JsCast;
use web_sys::Element;
use yew::prelude::*;

use super::stale::with_stale_mark;
use super::transport::transport;
use crate::diagram::Drawing;
use crate::i18n::{Argument, msg};
use crate::time::Nanos;
use crate::ui::app::{Shared, use_app};
use crate::ui::browser;
use crate::ui::canvas::{Pen, pointer_in, use_surface};
use crate::ui::icons;
use crate::ui::widgets::{button, card, icon_button, sets, toggle};
use crate::ui::workspace::{Change, use_workspace};
use paint::{GUTTER, HEIGHT, i2c_room};
use viewer::{Drag, Outlook, Viewer};

const ZOOM_STEP: f64 = 2.0;

#[derive(Properties, PartialEq)]
pub struct TimingProps {
    /// Opens on an even scale of time, with no wait folded.
    #[prop_or_default]
    pub even: bool,
    /// Shows what an analyser would, and leaves what the chip made of it for the student to work out.
    #[prop_or_default]
    pub wires_only: bool,
    /// Has the buttons that play the run, for when no other instrument does.
    #[prop_or_default]
    pub plays: bool,
}

/// What is open under the diagram.
#[derive(Clone, Copy, PartialEq)]
enum Panel {
    Table,
    Key,
    Saving,
}

#[component]
pub fn Timing(&TimingProps { even, wires_only, plays }: &TimingProps) -> Html {
    let (app, workspace, node) = (use_app(), use_workspace(), use_node_ref());
    let surface = use_surface(&node);
    let outlook = use_state_eq(|| Outlook::whole(!even));
    let panel = use_state(|| None);
    let drag = use_mut_ref(|| None::<Drag>);
    let viewer = Rc::new(Viewer {
        workspace: workspace.clone(),
        outlook: outlook.clone(),
        width: (surface.width - GUTTER).max(50.0),
    });

    // Rewinding moves only the cursor, so the layout is kept until the run or the view changes.
    let drawing = use_memo((Shared(workspace.attempt.clone()), viewer.scale().view, outlook.folded, surface), |_| {
        Drawing::of(&viewer.scale(), workspace.module().spec)
    });
    use_effect_with((node.clone(), workspace.clone(), *outlook, surface, app.lang, wires_only), {
        let viewer = viewer.clone();
        move |(node, workspace, outlook, surface, lang, wires_only)| {
            if let Some(pen) = Pen::on(node, *surface, HEIGHT + i2c_room(workspace)) {
                paint::paint(&pen, &viewer.scale(), &drawing, workspace, outlook.markers, *lang, *wires_only);
            }
        }
    });
    use_effect_with(
        (workspace.cursor, workspace.selection.as_ref().map(|selection| selection.transfer.strobe.fell)),
        {
            let (viewer, drag) = (viewer.clone(), drag.clone());
            move |&(cursor, selected)| {
                let is_dragging = drag.borrow().is_some();
                if !is_dragging && let Some(at) = cursor.or(selected) {
                    viewer.follow(at);
                }
            }
        },
    );
    use_effect_with(workspace.shown.clone().map(Shared), {
        let (viewer, node) = (viewer.clone(), node.clone());
        move |shown| {
            if let Some(span) = shown.as_ref().and_then(|finding| finding.span()) {
                viewer.frame(span);
                node.cast::<Element>().inspect(browser::reveal);
            }
        }
    });
    // Yew's own wheel listeners are passive, and could not keep the page from zooming.
    use_effect({
        let (viewer, node) = (viewer.clone(), node.clone());
        move || {
            let listener = node.cast::<Element>().map(|canvas| {
                EventListener::new_with_options(
                    &canvas,
                    "wheel",
                    EventListenerOptions::enable_prevent_default(),
                    move |event| {
                        let event: &WheelEvent = event.unchecked_ref();
                        viewer.wheel(event, pointer_in(&node, event).0 - GUTTER);
                    },
                )
            });
            || drop(listener)
        }
    });

    let pointer = |handle: fn(&Viewer, &mut Option<Drag>, (f64, f64))| {
        let (viewer, drag, node) = (viewer.clone(), drag.clone(), node.clone());
        Callback::from(move |event: PointerEvent| {
            if event.type_() == "pointerdown" {
                let _ = event.target_unchecked_into::<Element>().set_pointer_capture(event.pointer_id());
            }
            let (x, y) = pointer_in(&node, &event);
            handle(&viewer, &mut drag.borrow_mut(), (x - GUTTER, y));
        })
    };
    let tool = |act: fn(&Viewer)| {
        let viewer = viewer.clone();
        Callback::from(move |_: MouseEvent| act(&viewer))
    };
    let onkeydown = Callback::from({
        let viewer = viewer.clone();
        move |event: KeyboardEvent| viewer.key(&event)
    });
    let step_transfer = |forwards| workspace.does(Change::StepTransfer { forwards });
    let step_edge = |forwards| workspace.does(Change::StepEdge { forwards });
    let opener = |label, which| {
        toggle(app.t(label), *panel == Some(which), sets(&panel, Some(which).filter(|_| *panel != Some(which))))
    };
    let tools = html! {
        <>
            if plays {
                { transport(&app, &workspace) }
            }
            <span
                class="group"
            >
                if !plays {
                    { icon_button(icons::STEP_BACK, app.t("timing.transfer-back"), step_transfer(false)) }
                }
                { icon_button(icons::EDGE_BACK, app.t("timing.edge-back"), step_edge(false)) }
                { icon_button(icons::EDGE_ON, app.t("timing.edge-on"), step_edge(true)) }
                if !plays {
                    { icon_button(icons::STEP_ON, app.t("timing.transfer-on"), step_transfer(true)) }
                }
            </span>
            <span class="group">
                { icon_button(icons::MINUS, app.t("timing.zoom-out"), tool(|viewer| viewer.zoom(ZOOM_STEP))) }
                { button(app.t("timing.fit"), tool(Viewer::fit)) }
                { icon_button(icons::PLUS, app.t("timing.zoom-in"), tool(|viewer| viewer.zoom(1.0 / ZOOM_STEP))) }
            </span>
            <span class="group">
                { toggle(app.t("timing.fold"), outlook.folded, tool(Viewer::toggle_folding)) }
                { toggle(app.t("timing.measure"), outlook.markers.is_some(), tool(Viewer::toggle_markers)) }
            </span>
            <span class="group">
                { opener("timing.table", Panel::Table) }
                { opener("timing.key", Panel::Key) }
                { opener("timing.save", Panel::Saving) }
            </span>
        </>
    };
    let exact = |time: Nanos| Argument::Figure(time.exact());
    let scale = viewer.scale();
    let interval =
        |a: Nanos, b: Nanos| msg!("timing.interval", a = exact(a), b = exact(b), span = exact(a.max(b) - a.min(b)));
    let dropped = workspace.trace().dropped_edges();
    let has_grey_pulses = !wires_only && remarks::are_losses_a_consequence(&workspace.attempt.findings);
    let body = html! {
        <>
            <canvas
                class="diagram"
                ref={node.clone()}
                tabindex="0"
                role="application"
                aria-label={app.t("timing.keys")}
                {onkeydown}
                data-from={scale.time(0.0).0.to_string()}
                data-to={scale.time(scale.width).0.to_string()}
                onpointerdown={pointer(Viewer::press)}
                onpointermove={pointer(Viewer::slide)}
                onpointerup={pointer(Viewer::release)}
                onpointercancel={pointer(|_, drag, _| *drag = None)}
            />
            <p class="readout" role="status">
                if let Some([a, b]) = outlook.markers {
                    <span>{ app.say(&interval(a, b)) }</span>
                }
                if has_grey_pulses {
                    <span>{ app.t("timing.knock-on") }</span>
                }
                if dropped > 0 {
                    <span>{ app.say(&msg!("timing.dropped", time = scale.axis.start(), n = dropped)) }</span>
                }
            </p>
            { panel.map_or_else(Html::default, |panel| match panel {
                Panel::Table => table::transfers(&app, &workspace, &scale, wires_only),
                Panel::Key => panels::key(&app, workspace.attempt.has_i2c()),
                Panel::Saving => panels::saving(&app, &workspace, &node),
            }) }
        </>
    };
    card("timing", app.t("timing.title"), with_stale_mark(tools), body)
}
