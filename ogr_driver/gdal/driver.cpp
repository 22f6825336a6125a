// The AVD driver: its dataset, and the function by which GDAL loads ogr_AVD.so.
#include "gdal/layer.hpp"

#include <memory>

namespace {

// Closing cannot fail, and leaves the caller's last error as it was.
struct CloseView {
    void operator()(avd_view *view) const {
        const CPLErrorStateBackuper state;
        const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
        avd_view_close(view);
    }
};

using View = std::unique_ptr<avd_view, CloseView>;

class Dataset final : public GDALDataset {
  public:
    explicit Dataset(View view) : view_(std::move(view)) {
        for (size_t i = 0; i < avd_view_layer_count(view_.get()); i++) {
            layers_.push_back(std::make_unique<avd::Layer>(avd_view_layer_at(view_.get(), i)));
        }
    }

    int GetLayerCount() AVD_CONST override {
        return static_cast<int>(layers_.size());
    }

    AVD_CONST OGRLayer *GetLayer(int index) AVD_CONST override {
        return index >= 0 && index < GetLayerCount() ? layers_[index].get() : nullptr;
    }

  protected:
    // At exit GDAL closes what is still open, in any order, and would close our source twice.
    int CloseDependentDatasets() override {
        const bool was_open = view_ != nullptr;
        layers_.clear();
        view_.reset();
        return was_open;
    }

  private:
    View view_; // outlives the layers
    std::vector<std::unique_ptr<avd::Layer>> layers_;
};

int Identify(GDALOpenInfo *info) {
    return avd_view_claims(info->pszFilename, info->fpL != nullptr);
}

GDALDataset *Open(GDALOpenInfo *info) {
    if (!Identify(info)) {
        return nullptr;
    }
    if (info->eAccess == GA_Update) {
        CPLError(CE_Failure, CPLE_NotSupported,
                 "a diagram is read-only; edit its source, or copy it with ogr2ogr");
        return nullptr;
    }
    View view(avd_view_open(info->pszFilename, info->papszOpenOptions));
    return view ? new Dataset(std::move(view)) : nullptr;
}

void Describe(GDALDriver *driver) {
    driver->SetDescription("AVD");
    driver->SetMetadataItem(GDAL_DMD_LONGNAME, "Voronoi diagram (avd)");
    driver->SetMetadataItem(GDAL_DMD_EXTENSION, "avd");
    driver->SetMetadataItem(GDAL_DMD_CONNECTION_PREFIX, "AVD:");
    for (const char *capability : {GDAL_DCAP_VECTOR, GDAL_DCAP_VIRTUALIO, GDAL_DCAP_FEATURE_STYLES,
                                   GDAL_DCAP_MULTIPLE_VECTOR_LAYERS}) {
        driver->SetMetadataItem(capability, "YES");
    }
    char *options = avd_view_options();
    driver->SetMetadataItem(GDAL_DMD_OPENOPTIONLIST, options);
    CPLFree(options);
}

} // namespace

extern "C" __attribute__((visibility("default"))) void RegisterOGRAVD() {
    if (!GDAL_CHECK_VERSION("AVD") || GDALGetDriverByName("AVD") != nullptr) {
        return;
    }
    auto *driver = new GDALDriver();
    Describe(driver);
    driver->pfnIdentify = Identify;
    driver->pfnOpen = Open;
    GetGDALDriverManager()->RegisterDriver(driver);
}
