#include "view/shim/driver.h"

#include <mutex>

#include <gdal_priv.h>

static const tw_driver_calls *installed;

static int identify(GDALOpenInfo *info)
{
    return installed->identify(info->pszFilename);
}

static GDALDataset *openView(GDALOpenInfo *info)
{
    if (!identify(info))
        return nullptr;
    return GDALDataset::FromHandle(
        installed->open(info->pszFilename, static_cast<unsigned>(info->nOpenFlags)));
}

void tw_driver_install(const tw_driver_calls *calls)
{
    static std::mutex lock;
    const std::lock_guard<std::mutex> held(lock);
    if (GDALGetDriverByName("TRIWARP"))
        return;
    installed = calls;
    auto *driver = new GDALDriver();
    driver->SetDescription("TRIWARP");
    driver->SetMetadata(CPLStringList(calls->metadata).List());
    driver->pfnIdentify = identify;
    driver->pfnOpen = openView;
    GetGDALDriverManager()->RegisterDriver(driver);
}
