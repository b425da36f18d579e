/* The additions are an incremental update (ISO 32000-1, 7.5.6), and the georeferencing is a
 * viewport with a geospatial measure (ISO 32000-2, 12.10). GDAL can add one too, but it writes the
 * CRS in ESRI's dialect, which loses our projections, and it needs the corners to be on the map. */
#include "sheet/geopdf.h"

#include <errno.h>

#include <cpl_string.h>
#include <cpl_vsi.h>

#include "sheet/layout.h"

static const double MOST_ERROR = 0.05; /* points by which a control point may miss */

enum {
    XREF_ENTRY_BYTES = 20
};

/* The CRS of a sheet, as a reader will use it. */
typedef struct {
    const tw_output_crs *crs;
    OGRCoordinateTransformationH to_degrees, to_map;
} geography;

static void open_geography(geography *self, const tw_output_crs *crs)
{
    *self = (geography){.crs = crs};
    if (crs->kind == TW_CRS_CARTESIAN)
        return;
    OGRSpatialReferenceH map = OSRClone(crs->crs), globe = OSRCloneGeogCS(crs->crs);
    if (globe) {
        OSRSetAxisMappingStrategy(map, OAMS_TRADITIONAL_GIS_ORDER);
        OSRSetAxisMappingStrategy(globe, OAMS_TRADITIONAL_GIS_ORDER);
        self->to_degrees = OCTNewCoordinateTransformation(map, globe);
        self->to_map = OCTNewCoordinateTransformation(globe, map);
        OSRRelease(globe);
    }
    OSRRelease(map);
}

static void close_geography(const geography *self)
{
    OCTDestroyCoordinateTransformation(self->to_degrees);
    OCTDestroyCoordinateTransformation(self->to_map);
}

/* `share` is of the frame, from its bottom left. False if a reader would not get the point back. */
static bool locate(const geography *self, const tw_viewport *view, tw_point share, tw_point *place)
{
    const tw_point size = tw_box_size(view->map);
    const tw_point at = {view->map.min_x + share.x * size.x, view->map.min_y + share.y * size.y};
    *place = at;
    if (!OCTTransform(self->to_degrees, 1, &place->x, &place->y, NULL))
        return false;
    tw_point back = *place;
    return OCTTransform(self->to_map, 1, &back.x, &back.y, NULL) &&
           tw_distance(back, at) * view->zoom < MOST_ERROR && fabs(place->y) <= 90;
}

/* The corners of the frame, or of the largest rectangle that we find on the map. */
static bool find_control_points(const geography *self, const tw_viewport *view, tw_point shares[4],
                                tw_point places[4])
{
    static const double sizes[] = {1, 0.8, 0.6, 0.4, 0.2, 0.05};
    static const tw_point corners[] = {{-1, 1}, {-1, -1}, {1, -1}, {1, 1}};
    for (size_t i = 0; self->to_degrees && self->to_map && i < TW_COUNT(sizes); i++) {
        bool ok = true;
        for (size_t k = 0; ok && k < 4; k++) {
            shares[k] =
                (tw_point){(1 + sizes[i] * corners[k].x) / 2, (1 + sizes[i] * corners[k].y) / 2};
            ok = locate(self, view, shares[k], &places[k]);
        }
        if (ok)
            return true;
    }
    return false;
}

/* A PDF has no exponents. */
static void add_number(tw_text *text, double value, int decimals)
{
    char digits[TW_FIXED_SIZE];
    const size_t length = tw_write_fixed(digits, value, decimals);
    tw_text_add(text, " %.*s", (int)length, digits);
}

/* A PDF counts from the bottom of the page. */
static void add_box(tw_text *text, const char *key, tw_box box, const tw_paper *paper)
{
    const double sides[] = {box.min_x, paper->height - box.max_y, box.max_x,
                            paper->height - box.min_y};
    tw_text_add(text, " /%s [", key);
    for (size_t i = 0; i < TW_COUNT(sides); i++)
        add_number(text, sides[i], 5);
    tw_text_add(text, " ]");
}

static void add_string(tw_text *text, const char *string)
{
    tw_text_add(text, "(");
    for (const char *at = string; *at; at++)
        tw_text_add(text, "%s%c", strchr("()\\", *at) ? "\\" : "", *at);
    tw_text_add(text, ")");
}

static bool add_viewport(tw_text *text, const geography *self, const tw_sheet *sheet, int number)
{
    const tw_viewport view = tw_sheet_view(sheet, number);
    tw_point shares[4], places[4];
    if (!find_control_points(self, &view, shares, places))
        return false;
    tw_text_add(text, "\n /VP [ << /Type /Viewport /Name (Map)");
    add_box(text, "BBox", view.frame, &sheet->paper);
    tw_text_add(text, "\n /Measure << /Type /Measure /Subtype /GEO /Bounds [ 0 1 0 0 1 0 1 1 ]");
    tw_text_add(text, "\n /LPTS [");
    for (size_t k = 0; k < 4; k++) {
        add_number(text, shares[k].x, 3);
        add_number(text, shares[k].y, 3);
    }
    tw_text_add(text, " ]\n /GPTS [");
    for (size_t k = 0; k < 4; k++) {
        add_number(text, places[k].y, 12);
        add_number(text, places[k].x, 12);
    }
    tw_text_add(text, " ]\n /GCS << /Type /%s /WKT ",
                OSRIsGeographic(self->crs->crs) ? "GEOGCS" : "PROJCS");
    add_string(text, self->crs->wkt);
    tw_text_add(text, " >> >> >> ]");
    return true;
}

/* A PDF in memory, with a zero after it. */
typedef struct {
    const char *bytes;
    size_t size;
    size_t xref;         /* the offset of the table of objects */
    const char *entries; /* that table's rows */
    size_t object_count;
    const char *trailer; /* the entries of its dictionary */
    int trailer_length;
} document;

static bool read_structure(document *pdf)
{
    const size_t tail = 40; /* bytes that hold "startxref", an offset and "%%EOF" */
    const char *last = pdf->size > tail ? strstr(pdf->bytes + pdf->size - tail, "startxref") : NULL;
    pdf->xref = last ? strtoull(last + strlen("startxref"), NULL, 10) : pdf->size;
    if (pdf->xref >= pdf->size || !STARTS_WITH(pdf->bytes + pdf->xref, "xref\n0 "))
        return false;
    char *end;
    pdf->object_count = strtoull(pdf->bytes + pdf->xref + strlen("xref\n0 "), &end, 10);
    pdf->entries = end + 1;
    const char *open = strstr(pdf->entries, "<<"), *close = open ? strstr(open, ">>") : NULL;
    if (!close || (size_t)(open - pdf->entries) / XREF_ENTRY_BYTES < pdf->object_count)
        return false;
    pdf->trailer = open + 2;
    pdf->trailer_length = (int)(close - pdf->trailer);
    return true;
}

/* The entries of the object's dictionary if it is a page, or else NULL. */
static const char *page_entries(const document *pdf, size_t object)
{
    const size_t offset = strtoull(pdf->entries + object * XREF_ENTRY_BYTES, NULL, 10);
    const char *line = offset < pdf->size ? strchr(pdf->bytes + offset, '\n') : NULL;
    const char *const start = "\n<< /Type /Page";
    return line && STARTS_WITH(line, start) && g_ascii_isspace(line[strlen(start)]) &&
                   strstr(line, "endobj")
               ? line + strlen("\n<<")
               : NULL;
}

/* Repeats each page with the new entries, and then lists where they are. Returns how many pages it
 * found. Cairo numbers them in order. */
static int write_update(tw_text *update, const document *pdf, const tw_sheet *sheet,
                        char **viewports)
{
    const tw_paper *paper = &sheet->paper;
    const tw_box media = {0, 0, paper->width, paper->height};
    tw_text table = {0};
    int pages = 0;
    for (size_t object = 1; object < pdf->object_count && pages < tw_page_count(paper); object++) {
        const char *entries = page_entries(pdf, object);
        if (!entries)
            continue;
        tw_text_add(&table, "%zu 1\n%010zu 00000 n \n", object, pdf->size + update->length);
        tw_text_add(update, "%zu 0 obj\n<<", object);
        if (paper->bleed > 0) {
            add_box(update, "BleedBox", media, paper);
            add_box(update, "TrimBox", tw_trim_box(paper), paper);
        }
        tw_text_add(update, "%s", viewports[pages++]);
        tw_text_add(update, "\n%.*sendobj\n", (int)(strstr(entries, "endobj") - entries), entries);
    }
    if (pages > 0)
        tw_text_add(update,
                    "xref\n0 1\n0000000000 65535 f \n%strailer\n<<%.*s /Prev %zu >>\n"
                    "startxref\n%zu\n%%%%EOF\n",
                    table.chars, pdf->trailer_length, pdf->trailer, pdf->xref,
                    pdf->size + update->length);
    CPLFree(table.chars);
    return pages;
}

static bool append(const char *path, const tw_text *text, const char *name, tw_error *error)
{
    VSILFILE *file = VSIFOpenL(path, "ab");
    bool ok = file && VSIFWriteL(text->chars, 1, text->length, file) == text->length;
    ok = file && VSIFCloseL(file) == 0 && ok;
    return ok || tw_fail(error, TW_ERROR_OUTPUT, "cannot write %s: %s", name, strerror(errno));
}

char **tw_pdf_viewports(const tw_sheet *sheet, const char *name, tw_error *error)
{
    const tw_output_crs *crs = tw_target_crs(sheet->target, NULL, error);
    if (!crs)
        return NULL;
    geography place;
    char **viewports = NULL;
    bool is_placed = true;
    CPLPushErrorHandler(CPLQuietErrorHandler);
    open_geography(&place, crs);
    for (int page = 0; page < tw_page_count(&sheet->paper); page++) {
        tw_text viewport = {0};
        is_placed &= add_viewport(&viewport, &place, sheet, page);
        viewports = CSLAddString(viewports, viewport.chars ? viewport.chars : "");
        CPLFree(viewport.chars);
    }
    close_geography(&place);
    CPLPopErrorHandler();
    if (!is_placed)
        tw_warn(&sheet->job->feedback,
                "%s is not georeferenced, as no CRS describes the middle of its map", name);
    return viewports;
}

bool tw_complete_pdf(const tw_sheet *sheet, char **viewports, const char *path, const char *name,
                     tw_error *error)
{
    GByte *bytes = NULL;
    vsi_l_offset size = 0;
    if (!VSIIngestFile(NULL, path, &bytes, &size, -1))
        return tw_fail_gdal(error, TW_ERROR_OUTPUT, "cannot read %s back", name);
    document pdf = {.bytes = (const char *)bytes, .size = size};
    tw_text update = {0};
    const bool understood = read_structure(&pdf) && write_update(&update, &pdf, sheet, viewports) ==
                                                        tw_page_count(&sheet->paper);
    if (!understood)
        tw_warn(&sheet->job->feedback,
                "%s has no georeferencing or trim box, as Cairo %s wrote it in an unknown form",
                name, cairo_version_string());
    const bool ok = !understood || append(path, &update, name, error);
    CPLFree(update.chars);
    VSIFree(bytes);
    return ok;
}
