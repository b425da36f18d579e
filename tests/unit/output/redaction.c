#include "support.h"

#include "base/redact.h"

static void secrets_are_hidden_and_the_rest_is_kept(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"PG:dbname=gis password=hush user=me", "PG:dbname=gis password=*** user=me"},
        {"PG:PASSWORD = 'a \\' b' port=1", "PG:PASSWORD = *** port=1"},
        {"PG:password=a,b;c&d", "PG:password=***"},
        {"PG:password='cut sh", "PG:password=***"},
        {"GDAL says password=XX ush' port=1", "GDAL says password=*** port=1"},
        {"postgresql://me:h@u/sh@db/gis is down", "postgresql://me:***@db/gis is down"},
        {"postgresql:///gis?password=hush", "postgresql:///gis?password=***"},
        {"MSSQL:server=db;PWD={h sh};uid=me", "MSSQL:server=db;PWD=***;uid=me"},
        {"OCI:me/hush@db", "OCI:me/***@db"},
        {"/vsicurl/https://h/a.tif?sv=1&sig=hush", "/vsicurl/https://h/a.tif?sv=1&sig=***"},
        {"https://h:8080/a.tif", "https://h:8080/a.tif"},
        {"postgresql://me@db/gis", "postgresql://me@db/gis"},
        {"+proj=merc +lon_0=5 passwords.csv", "+proj=merc +lon_0=5 passwords.csv"},
        {"", ""}};
    for (size_t i = 0; i < TW_COUNT(cases); i++) {
        char *redacted = tw_redact(cases[i][0]);
        assert_string_equal(redacted, cases[i][1]);
        CPLFree(redacted);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(secrets_are_hidden_and_the_rest_is_kept)};
    return RUN_TESTS(tests);
}
