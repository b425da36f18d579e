#include "view/shim/sink.h"

#include <cstring>
#include <memory>

#include <ogrsf_frmts.h>

/* GDAL 3.9 made these parameters const, and joined the type and the CRS of a new layer. */
#if GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 9, 0)
#define TW_CONST_FROM_3_9 const
#else
#define TW_CONST_FROM_3_9
#endif
#if GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 8, 0)
#define TW_CONST_FROM_3_8 const
#else
#define TW_CONST_FROM_3_8
#endif

namespace
{

class SinkLayer final : public OGRLayer
{
  public:
    explicit SinkLayer(tw_sink *layerSink)
        : sink(layerSink), real(OGRLayer::FromHandle(sink->layer)),
          takesCurves(real->TestCapability(OLCCurveGeometries)),
          takesMeasures(real->TestCapability(OLCMeasuredGeometries))
    {
        OGRLayer::SetDescription(real->GetName());
    }

    void ResetReading() override
    {
    }

    OGRFeature *GetNextFeature() override
    {
        return nullptr;
    }

    const char *GetName() override
    {
        return real->GetName();
    }

    OGRFeatureDefn *GetLayerDefn() override
    {
        return real->GetLayerDefn();
    }

    const char *GetFIDColumn() override
    {
        return real->GetFIDColumn();
    }

    int FindFieldIndex(const char *name, int exact) override
    {
        return real->FindFieldIndex(name, exact);
    }

    int TestCapability(const char *capability) override
    {
        /* GDAL asks these for every feature, and a driver goes through its whole list. */
        if (std::strcmp(capability, OLCCurveGeometries) == 0)
            return takesCurves;
        if (std::strcmp(capability, OLCMeasuredGeometries) == 0)
            return takesMeasures;
        return real->TestCapability(capability);
    }

    CPLErr SetMetadata(char **metadata, const char *domain) override
    {
        return real->SetMetadata(metadata, domain);
    }

    CPLErr SetMetadataItem(const char *name, const char *value, const char *domain) override
    {
        return real->SetMetadataItem(name, value, domain);
    }

    void SetStyleTable(OGRStyleTable *styles) override
    {
        real->SetStyleTable(styles);
    }

    OGRErr CreateField(TW_CONST_FROM_3_9 OGRFieldDefn *field, int) override
    {
        OGRFieldDefn copy(field);
        return sink->create_field(sink->owner, OGRFieldDefn::ToHandle(&copy));
    }

    OGRErr CreateGeomField(TW_CONST_FROM_3_9 OGRGeomFieldDefn *field, int approximate) override
    {
        return real->CreateGeomField(field, approximate);
    }

  protected:
    OGRErr ICreateFeature(OGRFeature *feature) override
    {
        return sink->write_feature(sink->owner, OGRFeature::ToHandle(feature));
    }

    OGRErr IUpsertFeature(OGRFeature *feature) override
    {
        return sink->write_feature(sink->owner, OGRFeature::ToHandle(feature));
    }

  private:
    tw_sink *sink;
    OGRLayer *real;
    int takesCurves, takesMeasures;
};

class SinkDataset final : public GDALDataset
{
  public:
    explicit SinkDataset(tw_sink *datasetSink)
        : sink(datasetSink), real(GDALDataset::FromHandle(sink->dataset))
    {
        poDriver = real->GetDriver();
        GDALDataset::SetDescription("the destination");
        adopt(OGRLayer::FromHandle(sink->layer));
    }

    int GetLayerCount() override
    {
        return layer ? 1 : 0;
    }

    OGRLayer *GetLayer(int index) override
    {
        return index == 0 ? layer.get() : nullptr;
    }

    OGRLayer *GetLayerByName(const char *) override
    {
        return layer.get();
    }

    int TestCapability(const char *capability) override
    {
        return real->TestCapability(capability);
    }

    const OGRFieldDomain *GetFieldDomain(const std::string &name) const override
    {
        return real->GetFieldDomain(name);
    }

    bool AddFieldDomain(std::unique_ptr<OGRFieldDomain> &&domain, std::string &reason) override
    {
        return real->AddFieldDomain(std::move(domain), reason);
    }

  protected:
#if GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 9, 0)
    OGRLayer *ICreateLayer(const char *name, const OGRGeomFieldDefn *column,
                           CSLConstList options) override
    {
        return adopt(real->CreateLayer(name, column, options));
    }
#else
    OGRLayer *ICreateLayer(const char *name, TW_CONST_FROM_3_8 OGRSpatialReference *crs,
                           OGRwkbGeometryType type, char **options) override
    {
        return adopt(real->CreateLayer(name, crs, type, options));
    }
#endif

  private:
    OGRLayer *adopt(OGRLayer *realLayer)
    {
        sink->layer = OGRLayer::ToHandle(realLayer);
        layer = realLayer ? std::make_unique<SinkLayer>(sink) : nullptr;
        return layer.get();
    }

    tw_sink *sink;
    GDALDataset *real;
    std::unique_ptr<SinkLayer> layer;
};

} // namespace

GDALDatasetH tw_sink_dataset_create(tw_sink *sink)
{
    return GDALDataset::ToHandle(new SinkDataset(sink));
}
