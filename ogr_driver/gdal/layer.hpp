// One layer of a view, read-only. FIDs count from 1, as in a GeoPackage that the command writes.
#ifndef AVD_GDAL_LAYER_HPP
#define AVD_GDAL_LAYER_HPP

#include "gdal/view.h"

#include <ogrsf_frmts.h>
#include <vector>

// GDAL 3.12 made its getters const.
#if GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 12, 0)
#define AVD_CONST const
#else
#define AVD_CONST
#endif

namespace avd {

class Layer final : public OGRLayer {
  public:
    explicit Layer(avd_view_layer *rows);

    AVD_CONST OGRFeatureDefn *GetLayerDefn() AVD_CONST override;
    int TestCapability(const char *capability) AVD_CONST override;

    void ResetReading() override;
    OGRFeature *GetNextFeature() override;
    OGRErr SetNextByIndex(GIntBig index) override;
    OGRFeature *GetFeature(GIntBig fid) override;
    GIntBig GetFeatureCount(int force) override;

#if GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 11, 0)
    OGRErr IGetExtent(int, OGREnvelope *extent, bool) override {
        return FindExtent(extent);
    }
#else
    using OGRLayer::GetExtent;
    OGRErr GetExtent(OGREnvelope *extent, int) override {
        return FindExtent(extent);
    }
#endif

  private:
    bool IsFiltered() const;
    bool FindBounds();
    OGRErr FindExtent(OGREnvelope *extent);

    avd_view_layer *const rows_;
    const GIntBig count_;
    GIntBig next_ = 0;
    std::vector<OGREnvelope> bounds_; // of each row, found when first needed
};

} // namespace avd

#endif
