#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <cpl_string.h>
#include <gdal.h>

#include "cli/console.h"
#include "cli/help.h"

enum {
    EXIT_USAGE = 2,
    MOST_OPEN_FILES = 65536
};

/* GDAL's default grows with the machine, and would alone pass the memory that a job may use. */
#define CACHE_BYTES (160LL << 20)

static void prepare_process(void)
{
    /* A write past the size limit then fails like any other. */
    signal(SIGXFSZ, SIG_IGN);
    /* Each thread opens each source of a mosaic. */
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) == 0) {
        const rlim_t wanted = files.rlim_max < MOST_OPEN_FILES ? files.rlim_max : MOST_OPEN_FILES;
        files.rlim_cur = wanted > files.rlim_cur ? wanted : files.rlim_cur;
        setrlimit(RLIMIT_NOFILE, &files);
    }
#ifdef __GLIBC__
    /* Large geometries come and go quickly, and each fresh page costs a fault. */
    mallopt(M_MMAP_THRESHOLD, 16 << 20);
    mallopt(M_TRIM_THRESHOLD, 32 << 20);
#endif
    /* First, so that an installed plug-in of another version stands aside. */
    tw_register_driver();
    GDALAllRegister();
    if (!CPLGetConfigOption("GDAL_CACHEMAX", NULL))
        GDALSetCacheMax64(CACHE_BYTES);
}

static bool run(cli_request *request, tw_error *error)
{
    if (request->version)
        return cli_print_version(error);
    if (request->help) {
        cli_print_help(request->command);
        return true;
    }
    request->job.feedback = cli_console_open(request->quiet);
    CSLDestroy(cli_request_configure(request));
    prepare_process();
    if (request->command->writes_files)
        cli_catch_signals();
    return request->command->run(request, error);
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        cli_print_usage();
        return EXIT_USAGE;
    }
    cli_request request;
    tw_error error = {0};
    cli_console_open(true);
    bool ok = cli_request_parse(&request, argv + 1, &error) && run(&request, &error);
    cli_request_free(&request);
    cli_hide_progress();
    if ((fflush(stdout) != 0 || ferror(stdout)) && ok)
        ok = tw_fail(&error, TW_ERROR_OUTPUT, "cannot write to standard output: %s",
                     strerror(errno));
    if (!ok && cli_caught_signal()) {
        signal(cli_caught_signal(), SIG_DFL);
        raise(cli_caught_signal());
    }
    if (ok)
        return EXIT_SUCCESS;
    cli_say("triwarp: %s", error.message);
    return error.status == TW_ERROR_ARGUMENT ? EXIT_USAGE : EXIT_FAILURE;
}
