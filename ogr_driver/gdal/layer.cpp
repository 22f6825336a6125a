// Filters, counts and extents. A row outside the spatial filter is never made into a feature.
#include "gdal/layer.hpp"

#include <memory>

namespace avd {

Layer::Layer(avd_view_layer *rows)
    : rows_(rows), count_(static_cast<GIntBig>(avd_view_row_count(rows))) {
    OGRLayer::SetDescription(OGR_FD_GetName(avd_view_fields(rows)));
}

AVD_CONST OGRFeatureDefn *Layer::GetLayerDefn() AVD_CONST {
    return OGRFeatureDefn::FromHandle(avd_view_fields(rows_));
}

bool Layer::IsFiltered() const {
    return m_poFilterGeom != nullptr || m_poAttrQuery != nullptr;
}

int Layer::TestCapability(const char *capability) AVD_CONST {
    if (EQUAL(capability, OLCFastFeatureCount) || EQUAL(capability, OLCFastSetNextByIndex)) {
        return !IsFiltered();
    }
    return EQUAL(capability, OLCRandomRead) || EQUAL(capability, OLCFastGetExtent) ||
           EQUAL(capability, OLCFastSpatialFilter) || EQUAL(capability, OLCStringsAsUTF8);
}

void Layer::ResetReading() {
    next_ = 0;
}

OGRFeature *Layer::GetNextFeature() {
    if (m_poFilterGeom != nullptr && !FindBounds()) {
        return nullptr;
    }
    while (next_ < count_) {
        const GIntBig index = next_++;
        if (m_poFilterGeom != nullptr && !m_sFilterEnvelope.Intersects(bounds_[index])) {
            continue;
        }
        std::unique_ptr<OGRFeature> feature(GetFeature(index + 1));
        if (!feature || (FilterGeometry(feature->GetGeometryRef()) &&
                         (m_poAttrQuery == nullptr || m_poAttrQuery->Evaluate(feature.get())))) {
            return feature.release();
        }
    }
    return nullptr;
}

OGRErr Layer::SetNextByIndex(GIntBig index) {
    if (IsFiltered()) {
        return OGRLayer::SetNextByIndex(index);
    }
    const bool exists = index >= 0 && index < count_;
    next_ = exists ? index : count_;
    return exists ? OGRERR_NONE : OGRERR_NON_EXISTING_FEATURE;
}

OGRFeature *Layer::GetFeature(GIntBig fid) {
    if (fid < 1 || fid > count_) {
        return nullptr;
    }
    OGRFeature *feature = OGRFeature::FromHandle(avd_view_feature(rows_, fid - 1));
    if (feature != nullptr) {
        feature->SetFID(fid);
    }
    return feature;
}

GIntBig Layer::GetFeatureCount(int force) {
    return IsFiltered() ? OGRLayer::GetFeatureCount(force) : count_;
}

bool Layer::FindBounds() {
    try {
        bounds_.reserve(count_);
    } catch (const std::bad_alloc &) {
        CPLError(CE_Failure, CPLE_OutOfMemory, "out of memory");
        return false;
    }
    for (size_t index = bounds_.size(); index < static_cast<size_t>(count_); index++) {
        OGREnvelope envelope;
        if (!avd_view_add_bounds(rows_, index, &envelope)) {
            return false;
        }
        bounds_.push_back(envelope);
    }
    return true;
}

OGRErr Layer::FindExtent(OGREnvelope *extent) {
    if (count_ == 0 || !FindBounds()) {
        return OGRERR_FAILURE;
    }
    *extent = OGREnvelope();
    for (const OGREnvelope &envelope : bounds_) {
        extent->Merge(envelope);
    }
    return OGRERR_NONE;
}

} // namespace avd
