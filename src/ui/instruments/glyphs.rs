//! The glyph editor: choose a glyph, draw on its dots, and change it as a whole.

use web_sys::Element;
use yew::prelude::*;

use crate::chip::{Rom, Spec};
use crate::glyph::{Edit, GlyphHistory, GlyphSet, gallery};
use crate::i18n::{hex, msg};
use crate::ui::app::{App, use_app};
use crate::ui::icons::{self, icon};
use crate::ui::widgets::{button, card, dots, icon_button, roving, sets, value_of};

#[derive(Properties, PartialEq)]
pub struct GlyphProps {
    pub glyphs: GlyphSet,
    pub onchange: Callback<GlyphSet>,
    #[prop_or_default]
    pub onselect: Callback<usize>,
    /// Tools beside the title.
    #[prop_or_default]
    pub children: Html,
}

/// A drag across the dots: whether it lights or darkens them, and whether it has changed one yet.
#[derive(Clone, Copy)]
struct Stroke {
    lights: bool,
    begun: bool,
}

#[component]
pub fn GlyphEditor(GlyphProps { glyphs, onchange, onselect, children }: &GlyphProps) -> Html {
    let app = use_app();
    let (set, chosen) = (*glyphs, use_state(|| 0));
    let glyph = *chosen % set.count();
    let history = use_mut_ref(|| GlyphHistory::new(set));
    history.borrow_mut().observe(set, false);
    use_effect_with(glyph, {
        let onselect = onselect.clone();
        move |&glyph| onselect.emit(glyph)
    });

    let onpaint = Callback::from({
        let (history, onchange) = (history.clone(), onchange.clone());
        move |(set, continues): (GlyphSet, bool)| {
            history.borrow_mut().observe(set, continues);
            onchange.emit(set);
        }
    });
    let travel = |go: fn(&mut GlyphHistory<GlyphSet>) -> GlyphSet| {
        let history = history.clone();
        onchange.reform(move |()| go(&mut history.borrow_mut()))
    };
    let (undo, redo) = (travel(GlyphHistory::undo), travel(GlyphHistory::redo));
    let onkeydown = Callback::from({
        let (undo, redo) = (undo.clone(), redo.clone());
        move |event: KeyboardEvent| {
            match (event.ctrl_key() || event.meta_key(), event.key().to_lowercase().as_str(), event.shift_key()) {
                (true, "z", false) => undo.emit(()),
                (true, "z", true) | (true, "y", _) => redo.emit(()),
                _ => return,
            }
            event.prevent_default();
        }
    });
    let step = |path, key, possible: bool, go: Callback<()>| {
        html!(
            <button type="button" aria-disabled={(!possible).to_string()} onclick={go.reform(|_| ())}>
                { icon(path) }
                { app.t(key) }
            </button>
        )
    };
    let edits = |edit: Edit| onchange.reform(move |_| set.edited(glyph, edit));
    let onrows = onchange.reform(move |rows: Vec<u8>| {
        let mut set = set;
        set.set_rows(glyph, &rows);
        set
    });
    let body = html! {
        <div class="glyph-editor" {onkeydown}>
            <DotGrid glyphs={set} {glyph} {onpaint} />
            <div class="stack">
                <div class="glyph-slots" role="group" aria-label={app.t("studio.slots")}>
                    for slot in 0..set.count() {
                        <button
                            type="button"
                            aria-label={app.plain(&msg!("studio.slot", code = set.code(slot)))}
                            aria-pressed={(slot == glyph).to_string()}
                            onclick={sets(&chosen, slot)}
                        >
                            { dots(set.rows(slot)) }
                            <small>{ set.code(slot) }</small>
                        </button>
                    }
                </div>
                <div class="row glyph-tools">
                    for (path, key, edit) in [
                        (icons::LEFT, "studio.left", Edit::Left),
                        (icons::UP, "studio.up", Edit::Up),
                        (icons::DOWN, "studio.down", Edit::Down),
                        (icons::RIGHT, "studio.right", Edit::Right),
                        (icons::FLIP_ACROSS, "studio.flip-across", Edit::FlipAcross),
                        (icons::FLIP_OVER, "studio.flip-over", Edit::FlipOver),
                    ] {
                        { icon_button(path, app.t(key), edits(edit)) }
                    }
                    { button(app.t("studio.invert"), edits(Edit::Invert)) }
                    { button(app.t("studio.erase"), edits(Edit::Erase)) }
                    { step(icons::UNDO, "guide.undo", history.borrow().can_undo(), undo) }
                    { step(icons::REDO, "studio.redo", history.borrow().can_redo(), redo) }
                </div>
                { starting_points(&app, set, glyph, &onrows) }
            </div>
        </div>
    };
    card("glyphs", app.t("studio.title"), children.clone(), body)
}

fn starting_points(app: &App, set: GlyphSet, glyph: usize, onrows: &Callback<Vec<u8>>) -> Html {
    let drawing = |(place, (name, rows)): (usize, (&'static str, [u8; 8]))| {
        let label = if name.chars().count() == 1 { name } else { app.t(&format!("gallery.{name}")) };
        html! {
            <button
                type="button"
                aria-label={label}
                title={label}
                data-cell={place.to_string()}
                tabindex={if place == 0 { "0" } else { "-1" }}
                onclick={onrows.reform(move |_| rows.to_vec())}
            >
                { dots(&rows) }
            </button>
        }
    };
    let typed = onrows.filter_reform(move |event: InputEvent| {
        let character = value_of(&event).chars().last()?;
        let in_rom = |rom: Rom| Some(rom.pattern(Spec::default().controller, rom.code(character)?).to_vec());
        Rom::ALL.into_iter().find_map(in_rom)
    });
    let previous = (glyph + set.count() - 1) % set.count();
    let copy_previous = onrows.reform(move |_| set.rows(previous).to_vec());
    html! {
        <>
            <div class="gallery" role="group" aria-label={app.t("studio.gallery")} data-grid="" onkeydown={roving(11)}>
                { for gallery::drawings().enumerate().map(drawing) }
            </div>
            <div class="row">
                <label class="field">
                    <span>{ app.t("studio.from-rom") }</span>
                    <input
                        type="text"
                        size="2"
                        autocomplete="off"
                        autocapitalize="off"
                        oninput={Callback::from(move |event| typed.emit(event).unwrap_or_default())}
                    />
                </label>
                { button(app.plain(&msg!("studio.copy", code = set.code(previous))), copy_previous) }
            </div>
        </>
    }
}

#[derive(Properties, PartialEq)]
pub struct GridProps {
    pub glyphs: GlyphSet,
    pub glyph: usize,
    /// The new set, and whether the change continues a stroke.
    pub onpaint: Callback<(GlyphSet, bool)>,
}

#[component]
pub fn DotGrid(GridProps { glyphs, glyph, onpaint }: &GridProps) -> Html {
    let app = use_app();
    let (set, glyph, stroke, focused) = (*glyphs, *glyph, use_mut_ref(|| None::<Stroke>), use_state_eq(|| 0));
    let painted = move |place: usize, lit| {
        let mut set = set;
        set.set_dot(glyph, place / 5, place % 5, lit);
        set
    };
    let dot = |place: usize| {
        let (row, column) = (place / 5, place % 5);
        let lit = set.dot(glyph, row, column);
        let paint = Callback::from({
            let (stroke, onpaint) = (stroke.clone(), onpaint.clone());
            move |event: PointerEvent| {
                let mut stroke = stroke.borrow_mut();
                if event.type_() == "pointerdown" {
                    // A finger is tied to the dot that it first touched, unless it is let go.
                    let _ = event.target_unchecked_into::<Element>().release_pointer_capture(event.pointer_id());
                    *stroke = Some(Stroke { lights: !lit, begun: false });
                }
                let is_pressed = event.buttons() & 1 == 1;
                if !is_pressed {
                    *stroke = None;
                }
                if let Some(Stroke { lights, begun }) = stroke.as_mut().filter(|stroke| stroke.lights != lit) {
                    onpaint.emit((painted(place, *lights), std::mem::replace(begun, true)));
                }
            }
        });
        // A click that no pointer made comes from the keyboard or a screen reader.
        let onclick = onpaint
            .filter_reform(move |event: MouseEvent| (event.detail() == 0).then(|| (painted(place, !lit), false)));
        html! {
            <button
                type="button"
                class="dot"
                data-cell={place.to_string()}
                tabindex={if place == *focused % (5 * set.font.rows()) { "0" } else { "-1" }}
                aria-pressed={lit.to_string()}
                aria-label={app.plain(&msg!("studio.dot", row = row + 1, column = column + 1))}
                onfocus={sets(&focused, place)}
                onpointerdown={paint.clone()}
                onpointerover={paint}
                onclick={Callback::from(move |event| onclick.emit(event).unwrap_or_default())}
            />
        }
    };
    let onpointerup = Callback::from({
        let stroke = stroke.clone();
        move |_| *stroke.borrow_mut() = None
    });
    html! {
        <div class="dot-grid" data-grid="" onkeydown={roving(5)} {onpointerup}>
            <div class="dot-row heading">
                <span>{ app.t("studio.address") }</span>
                <span class="dot-cells" />
                <span>{ app.t("studio.binary") }</span>
                <span>{ "hex" }</span>
            </div>
            for (row, bits) in set.rows(glyph).iter().enumerate() {
                <div class="dot-row">
                    <span>{ hex(set.address(glyph) + row as u8) }</span>
                    <span class="dot-cells">{ for (row * 5..row * 5 + 5).map(&dot) }</span>
                    <span>{ format!("{bits:05b}") }</span>
                    <b>{ hex(*bits) }</b>
                </div>
            }
        </div>
    }
}
