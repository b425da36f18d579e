#include "view/shim/vector.h"

#include <cmath>
#include <memory>
#include <vector>

#include <ogrsf_frmts.h>

extern "C" {
#include "view/vector/access.h"
}

namespace
{

class ViewLayer final : public OGRLayer
{
  public:
    explicit ViewLayer(tw_layer_reader *layerReader) : reader(layerReader)
    {
        const tw_layer_description description = tw_layer_reader_describe(reader);
        schema = OGRFeatureDefn::FromHandle(description.schema);
        fidColumn = description.fid_column;
        OGRLayer::SetDescription(schema->GetName());
        OGRLayer::SetMetadata(description.metadata);
        if (description.native_data)
            OGRLayer::SetMetadata(description.native_data, "NATIVE_DATA");
        OGRLayer::SetStyleTable(reinterpret_cast<OGRStyleTable *>(description.styles));
    }

    OGRFeatureDefn *GetLayerDefn() override
    {
        return schema;
    }

    const char *GetFIDColumn() override
    {
        return fidColumn.c_str();
    }

    int TestCapability(const char *capability) override
    {
        return tw_layer_reader_can(reader, capability, isFiltered());
    }

    void ResetReading() override
    {
        tw_layer_reader_rewind(reader);
    }

    OGRFeature *GetNextFeature() override
    {
        while (OGRFeature *feature = OGRFeature::FromHandle(tw_layer_reader_next(reader))) {
            if (passesFilters(feature))
                return feature;
            delete feature;
        }
        return nullptr;
    }

    OGRFeature *GetFeature(GIntBig fid) override
    {
        return OGRFeature::FromHandle(tw_layer_reader_fetch(reader, fid));
    }

    OGRErr SetAttributeFilter(const char *where) override
    {
        const OGRErr result = OGRLayer::SetAttributeFilter(where);
        passFiltersOn();
        return result;
    }

    void SetSpatialFilter(OGRGeometry *geometry) override
    {
        SetSpatialFilter(0, geometry);
    }

    void SetSpatialFilter(int column, OGRGeometry *geometry) override
    {
        if (column < 0 || column >= schema->GetGeomFieldCount())
            return;
        m_iGeomFieldFilter = column;
        if (InstallFilter(geometry))
            passFiltersOn();
    }

    GIntBig GetFeatureCount(int force) override
    {
        return isFiltered() ? OGRLayer::GetFeatureCount(force)
                            : tw_layer_reader_count(reader, force);
    }

    OGRErr GetExtent(OGREnvelope *extent, int force) override
    {
        return GetExtent(0, extent, force);
    }

    OGRErr GetExtent(int column, OGREnvelope *extent, int force) override
    {
        return tw_layer_reader_extent(reader, column, extent, force) ? OGRERR_NONE : OGRERR_FAILURE;
    }

  private:
    bool isFiltered() const
    {
        return m_poAttrQuery || m_poFilterGeom;
    }

    bool passesFilters(OGRFeature *feature)
    {
        return (!m_poFilterGeom || FilterGeometry(feature->GetGeomFieldRef(m_iGeomFieldFilter))) &&
               (!m_poAttrQuery || m_poAttrQuery->Evaluate(feature));
    }

    void passFiltersOn()
    {
        tw_layer_reader_narrow(reader, m_poAttrQuery ? m_pszAttrQueryString : nullptr,
                               m_iGeomFieldFilter, m_poFilterGeom ? &m_sFilterEnvelope : nullptr);
    }

    tw_layer_reader *reader;
    OGRFeatureDefn *schema;
    std::string fidColumn;
};

class ViewDataset final : public GDALDataset
{
  public:
    ViewDataset(tw_vector_view *vectorView, size_t first, size_t count, tw_view_release onClose)
        : view(vectorView), release(onClose)
    {
        poDriver = GetGDALDriverManager()->GetDriverByName("TRIWARP");
        GDALDataset::SetMetadata(tw_vector_view_metadata(view));
        for (size_t i = first; i < first + count; i++)
            layers.push_back(std::make_unique<ViewLayer>(tw_vector_view_reader(view, i)));
    }

    ~ViewDataset() override
    {
        layers.clear();
        if (release.call)
            release.call(release.owner);
    }

    int GetLayerCount() override
    {
        return static_cast<int>(layers.size());
    }

    OGRLayer *GetLayer(int index) override
    {
        return index >= 0 && index < GetLayerCount() ? layers[static_cast<size_t>(index)].get()
                                                     : nullptr;
    }

    int TestCapability(const char *capability) override
    {
        return EQUAL(capability, ODsCCurveGeometries) || EQUAL(capability, ODsCZGeometries) ||
               EQUAL(capability, ODsCMeasuredGeometries);
    }

    char **GetFileList() override
    {
        return tw_vector_view_files(view);
    }

    const OGRFieldDomain *GetFieldDomain(const std::string &name) const override
    {
        return OGRFieldDomain::FromHandle(tw_vector_view_field_domain(view, name.c_str()));
    }

    std::vector<std::string> GetFieldDomainNames(CSLConstList) const override
    {
        const CPLStringList names(tw_vector_view_domain_names(view));
        const CSLConstList first = names.List();
        return {first, first + names.size()};
    }

  private:
    tw_vector_view *view;
    tw_view_release release;
    std::vector<std::unique_ptr<ViewLayer>> layers;
};

} // namespace

GDALDatasetH tw_vector_dataset_create(tw_vector_view *view, size_t first, size_t count,
                                      tw_view_release release)
{
    return GDALDataset::ToHandle(new ViewDataset(view, first, count, release));
}
