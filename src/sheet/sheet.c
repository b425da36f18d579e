#include "sheet/sheet.h"

#include <cpl_string.h>

#include "base/gdal_scope.h"
#include "sheet/compose.h"
#include "sheet/export.h"
#include "sheet/tasks.h"

static void give_warnings(const tw_sheet *sheet)
{
    const tw_job *job = sheet->job;
    const double point = 1 / sheet->whole.zoom;
    const bool is_cut =
        !tw_box_covers(tw_box_grown(sheet->whole.map, point, point), sheet->content);
    if (is_cut && (job->extent.box.given || sheet->frames_subject))
        tw_warn(&job->feedback, "at this -scale the paper shows only the middle of the %s",
                sheet->frames_subject ? "-subject" : "-te box");
    if (sheet->pen.lacks_glyphs)
        tw_warn(&job->feedback, "no installed font has some letters of the text; fonts-noto-core "
                                "and fonts-noto-cjk have most scripts");
}

static bool draw(const tw_job *job, const tw_sheet_options *options, tw_target *target,
                 tw_error *error)
{
    char **destinations = tw_sheet_destinations(job, options);
    tw_sheet sheet = {0};
    const bool ok = tw_export_check(job, destinations, error) &&
                    tw_sheet_open(&sheet, job, options, target, error) &&
                    tw_export_pages(&sheet, destinations, error);
    if (ok)
        give_warnings(&sheet);
    tw_sheet_close(&sheet);
    CSLDestroy(destinations);
    return ok;
}

bool tw_sheet_draw(const tw_job *job, const tw_sheet_options *options, tw_target *target,
                   tw_error *error)
{
    tw_shared_feedback shared;
    tw_shared_feedback_open(&shared, &job->feedback);
    tw_job sharing = *job;
    sharing.feedback = shared.feedback;
    tw_gdal_scope scope = tw_gdal_enter(&shared.feedback, NULL);
    const bool ok = draw(&sharing, options, target, error);
    tw_gdal_leave(&scope);
    tw_shared_feedback_close(&shared);
    return ok;
}
