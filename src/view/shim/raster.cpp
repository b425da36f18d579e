/* GDAL's classes for a raster view. They pass each call on to view/raster/dataset.h. */
#include <algorithm>
#include <memory>
#include <vector>

#include <gdal_priv.h>

#include "view/shim/raster_dataset.h"

/* GDAL 3.10 made the list of bands const, and gave its type this name. */
#ifndef BANDMAP_TYPE
#define BANDMAP_TYPE int *
#endif

namespace
{

class Request
{
  public:
    Request(tw_raster_view *view, int level, int x, int y, int width, int height) : view_(view)
    {
        tw_raster_view_begin_request(view, level, x, y, width, height);
    }
    Request(const Request &) = delete;
    Request &operator=(const Request &) = delete;
    ~Request()
    {
        tw_raster_view_end_request(view_);
    }

  private:
    tw_raster_view *view_;
};

class Plane;

/* One level of the view. Level 0 owns the view and the others. */
class Dataset final : public GDALDataset
{
  public:
    Dataset(tw_raster_view *raster_view, int number);
    ~Dataset() override;

    const OGRSpatialReference *GetSpatialRef() const override
    {
        return header->GetSpatialRef();
    }
    char **GetFileList() override
    {
        return CSLDuplicate(tw_raster_view_files(view));
    }

    CPLErr GetGeoTransform(double *geotransform) override
    {
        std::copy_n(shape.geotransform, 6, geotransform);
        return CE_None;
    }

  protected:
    CPLErr IRasterIO(GDALRWFlag flag, int x, int y, int width, int height, void *buffer,
                     int buffer_width, int buffer_height, GDALDataType type, int band_count,
                     BANDMAP_TYPE bands, GSpacing pixel_space, GSpacing line_space,
                     GSpacing band_space, GDALRasterIOExtraArg *extra) override
    {
        const Request request(view, level, x, y, width, height);
        return GDALDataset::IRasterIO(flag, x, y, width, height, buffer, buffer_width,
                                      buffer_height, type, band_count, bands, pixel_space,
                                      line_space, band_space, extra);
    }

    /* GDAL would write a file of overviews beside a name that may be no file. */
    CPLErr IBuildOverviews(const char *, int, const int *, int, const int *, GDALProgressFunc,
                           void *, CSLConstList) override
    {
        CPLError(CE_Failure, CPLE_NotSupported, "a view computes its overviews as they are read");
        return CE_Failure;
    }

  private:
    friend class Plane;

    /* Bands count from 0, and the mask follows the last. */
    GDALRasterBand *plane(int index)
    {
        return index < nBands ? papoBands[index] : mask.get();
    }
    int plane_count() const
    {
        return nBands + (mask ? 1 : 0);
    }

    tw_raster_view *const view;
    const int level;
    const tw_level_shape shape;
    GDALDataset *const header;
    std::unique_ptr<GDALRasterBand> mask;
    std::vector<std::unique_ptr<Dataset>> overviews;
};

/* The pixels of a band or of the mask. */
class Plane : public GDALRasterBand
{
  public:
    Plane(Dataset *owner, int index, GDALDataType type) : owner_(owner), index_(index)
    {
        poDS = owner;
        eDataType = type;
        nRasterXSize = owner->shape.width;
        nRasterYSize = owner->shape.height;
        nBlockXSize = owner->shape.tile_size;
        nBlockYSize = owner->shape.tile_size;
    }

    int GetOverviewCount() override
    {
        return static_cast<int>(owner_->overviews.size());
    }

    GDALRasterBand *GetOverview(int number) override
    {
        if (number < 0 || number >= GetOverviewCount())
            return nullptr;
        return owner_->overviews[static_cast<size_t>(number)]->plane(index_);
    }

    bool IsMaskBand() const override
    {
        return this == owner_->mask.get() || GDALRasterBand::IsMaskBand();
    }

  protected:
    CPLErr IReadBlock(int column, int row, void *data) override
    {
        const tw_tile_query query = {owner_->level, column, row, has_block, this};
        /* Otherwise our threads, in reading a source, could be made to write the caller's files. */
        GDALRasterBlock::EnterDisableDirtyBlockFlush();
        const bool found = tw_raster_view_seek(owner_->view, &query);
        GDALRasterBlock::LeaveDisableDirtyBlockFlush();
        if (!found)
            return CE_Failure;
        tw_raster_view_copy_block(owner_->view, index_, data);
        for (int other = 0; other < owner_->plane_count(); other++)
            if (other != index_)
                cache_block(other, column, row);
        return CE_None;
    }

    CPLErr IRasterIO(GDALRWFlag flag, int x, int y, int width, int height, void *buffer,
                     int buffer_width, int buffer_height, GDALDataType type, GSpacing pixel_space,
                     GSpacing line_space, GDALRasterIOExtraArg *extra) override
    {
        const Request request(owner_->view, owner_->level, x, y, width, height);
        return GDALRasterBand::IRasterIO(flag, x, y, width, height, buffer, buffer_width,
                                         buffer_height, type, pixel_space, line_space, extra);
    }

    GDALRasterBand *mask() const
    {
        return owner_->mask.get();
    }

  private:
    static bool has_block(void *band, int column, int row)
    {
        GDALRasterBlock *block =
            static_cast<GDALRasterBand *>(band)->TryGetLockedBlockRef(column, row);
        if (block)
            block->DropLock();
        return block != nullptr;
    }

    void cache_block(int index, int column, int row)
    {
        GDALRasterBand *band = owner_->plane(index);
        GDALRasterBlock *block =
            has_block(band, column, row) ? nullptr : band->GetLockedBlockRef(column, row, TRUE);
        if (!block)
            return;
        tw_raster_view_copy_block(owner_->view, index, block->GetDataRef());
        block->DropLock();
    }

    Dataset *owner_;
    int index_;
};

/* A band is described by its twin in the header. */
class Band final : public Plane
{
  public:
    Band(Dataset *owner, int index, GDALRasterBand *twin)
        : Plane(owner, index, twin->GetRasterDataType()), twin_(twin)
    {
        GDALRasterBand::SetDescription(twin->GetDescription());
        GDALRasterBand::SetMetadata(twin->GetMetadata());
    }

    double GetNoDataValue(int *found) override
    {
        return twin_->GetNoDataValue(found);
    }
    int64_t GetNoDataValueAsInt64(int *found) override
    {
        return twin_->GetNoDataValueAsInt64(found);
    }
    uint64_t GetNoDataValueAsUInt64(int *found) override
    {
        return twin_->GetNoDataValueAsUInt64(found);
    }
    double GetOffset(int *found) override
    {
        return twin_->GetOffset(found);
    }
    double GetScale(int *found) override
    {
        return twin_->GetScale(found);
    }
    const char *GetUnitType() override
    {
        return twin_->GetUnitType();
    }
    char **GetCategoryNames() override
    {
        return twin_->GetCategoryNames();
    }
    GDALColorInterp GetColorInterpretation() override
    {
        return twin_->GetColorInterpretation();
    }
    GDALColorTable *GetColorTable() override
    {
        return twin_->GetColorTable();
    }
    GDALRasterAttributeTable *GetDefaultRAT() override
    {
        return twin_->GetDefaultRAT();
    }
    GDALRasterBand *GetMaskBand() override
    {
        return mask() ? mask() : Plane::GetMaskBand();
    }
    int GetMaskFlags() override
    {
        return mask() ? GMF_PER_DATASET : Plane::GetMaskFlags();
    }

  private:
    GDALRasterBand *twin_;
};

Dataset::Dataset(tw_raster_view *raster_view, int number)
    : view(raster_view), level(number), shape(tw_raster_view_shape(view, level)),
      header(FromHandle(tw_raster_view_header(view)))
{
    poDriver = GetGDALDriverManager()->GetDriverByName("TRIWARP");
    nRasterXSize = shape.width;
    nRasterYSize = shape.height;
    GDALDataset::SetMetadata(header->GetMetadata());
    /* All bands of a tile are drawn at once, so readers should take them together. */
    GDALDataset::SetMetadataItem("INTERLEAVE", "PIXEL", "IMAGE_STRUCTURE");
    for (int index = 0; index < header->GetRasterCount(); index++)
        SetBand(index + 1, new Band(this, index, header->GetRasterBand(index + 1)));
    if (shape.has_mask)
        mask = std::make_unique<Plane>(this, nBands, GDT_Byte);
    for (int next = 1; level == 0 && next < tw_raster_view_level_count(view); next++)
        overviews.push_back(std::make_unique<Dataset>(view, next));
}

Dataset::~Dataset()
{
    overviews.clear();
    if (level == 0)
        tw_raster_view_destroy(view);
}

} // namespace

GDALDatasetH tw_raster_dataset_create(tw_raster_view *view)
{
    return GDALDataset::ToHandle(new Dataset(view, 0));
}
