#include "job/report.h"

#include <pthread.h>
#include <string.h>

#include <cpl_string.h>

enum {
    MOST_WARNINGS = 1000 /* -skipfailures gives one for each feature */
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

tw_report *tw_report_create(void)
{
    return CPLCalloc(1, sizeof(tw_report));
}

void tw_report_destroy(tw_report *report)
{
    if (!report)
        return;
    CSLDestroy(report->warnings);
    CPLFree(report->projection);
    CPLFree(report);
}

void tw_report_add_warning(void *report, const char *message)
{
    if (!report)
        return;
    char ***warnings = &((tw_report *)report)->warnings;
    pthread_mutex_lock(&lock);
    const int count = CSLCount(*warnings);
    if (count == MOST_WARNINGS)
        *warnings = CSLAddString(*warnings, "further warnings are not kept");
    else if (count < MOST_WARNINGS && CSLFindStringCaseSensitive(*warnings, message) < 0)
        *warnings = CSLAddString(*warnings, message);
    pthread_mutex_unlock(&lock);
}

void tw_report_add_job(tw_report *report, const tw_report *counts, char *projection)
{
    if (!report) {
        CPLFree(projection);
        return;
    }
    pthread_mutex_lock(&lock);
    report->is_raster = counts->is_raster;
    report->written += counts->written;
    report->clipped += counts->clipped;
    report->outside += counts->outside;
    report->repaired += counts->repaired;
    report->skipped += counts->skipped;
    if (counts->is_raster) {
        report->width = counts->width;
        report->height = counts->height;
    }
    CPLFree(report->projection);
    report->projection = projection;
    pthread_mutex_unlock(&lock);
}

long long tw_report_count(const tw_report *report, const char *name)
{
    pthread_mutex_lock(&lock);
    const struct {
        const char *name;
        size_t value;
    } counts[] = {{"written", report->written},      {"clipped", report->clipped},
                  {"outside", report->outside},      {"repaired", report->repaired},
                  {"skipped", report->skipped},      {"width", (size_t)report->width},
                  {"height", (size_t)report->height}};
    pthread_mutex_unlock(&lock);
    for (size_t i = 0; name && i < TW_COUNT(counts); i++)
        if (strcmp(name, counts[i].name) == 0)
            return (long long)counts[i].value;
    return -1;
}

const char *tw_report_warning(const tw_report *report, size_t index)
{
    pthread_mutex_lock(&lock);
    const char *warning =
        index < (size_t)CSLCount(report->warnings) ? report->warnings[index] : NULL;
    pthread_mutex_unlock(&lock);
    return warning;
}

const char *tw_report_projection(const tw_report *report)
{
    pthread_mutex_lock(&lock);
    const char *projection = report->projection;
    pthread_mutex_unlock(&lock);
    return projection;
}
