"""Colours and type. Teal is the one accent; the scheme's error role is for lows, its tertiary role for highs."""

# not translated

import flet as ft

FONT = "Inter"
FONTS = {FONT: "fonts/Inter.ttf"}
SEMIBOLD = ft.FontWeight.W_600
GUTTER = 16
RADIUS = 20
TOUCH = 48  # the smallest touch target
WIDEST = 640  # a column of content on a tablet

LIGHT = ft.ColorScheme(
    primary="#00696E",
    on_primary="#FFFFFF",
    primary_container="#D3EFEF",
    on_primary_container="#00373A",
    secondary_container="#D3EFEF",
    on_secondary_container="#00373A",
    tertiary="#965A00",
    tertiary_container="#FFEBC8",
    on_tertiary_container="#4A2B00",
    error="#BA1F2B",
    error_container="#FFE1DF",
    on_error_container="#5F0A12",
    surface="#F4F7F7",
    on_surface="#142022",
    on_surface_variant="#4D5C5F",
    surface_container_lowest="#FFFFFF",
    surface_container_low="#FFFFFF",
    surface_container="#FFFFFF",
    surface_container_high="#FFFFFF",
    surface_container_highest="#E6EDED",
    outline="#76868A",
    outline_variant="#D9E2E3",
)
DARK = ft.ColorScheme(
    primary="#66D2D4",
    on_primary="#00363A",
    primary_container="#113D40",
    on_primary_container="#C2F1F1",
    secondary_container="#113D40",
    on_secondary_container="#C2F1F1",
    tertiary="#F3BB5E",
    tertiary_container="#42300D",
    on_tertiary_container="#FFE3B3",
    error="#FF8F8A",
    error_container="#551A1D",
    on_error_container="#FFDAD7",
    surface="#0C1314",
    on_surface="#E1E9E9",
    on_surface_variant="#A2B2B4",
    surface_container_lowest="#162022",
    surface_container_low="#162022",
    surface_container="#162022",
    surface_container_high="#1D292B",
    surface_container_highest="#263437",
    outline="#7B8C8F",
    outline_variant="#2A383B",
)


def theme(colours: ft.ColorScheme) -> ft.Theme:
    def style(size: int, weight: ft.FontWeight = ft.FontWeight.W_400) -> ft.TextStyle:
        return ft.TextStyle(size=size, weight=weight, letter_spacing=0, font_family=FONT, color=colours.on_surface)

    return ft.Theme(
        color_scheme_seed=colours.primary,
        color_scheme=colours,
        font_family=FONT,
        scaffold_bgcolor=colours.surface,
        visual_density=ft.VisualDensity.STANDARD,
        text_theme=ft.TextTheme(
            body_large=style(16),
            body_medium=style(15),
            body_small=style(13),
            label_large=style(15, SEMIBOLD),
            title_large=style(21, SEMIBOLD),
            headline_small=style(21, SEMIBOLD),
        ),
        appbar_theme=ft.AppBarTheme(bgcolor=colours.surface, elevation_on_scroll=0, center_title=False),
        icon_button_theme=ft.IconButtonTheme(style=ft.ButtonStyle(padding=ft.Padding.all((TOUCH - 24) / 2))),
        # No tooltips on hover. As one closes, Flutter moves the page's elements, and a click under way is lost.
        tooltip_theme=ft.TooltipTheme(wait_duration=ft.Duration(days=1)),
        divider_theme=ft.DividerTheme(color=colours.outline_variant, space=1, thickness=1),
    )
