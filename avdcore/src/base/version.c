#include <avd/base.h>

const char *avd_version(void) {
    return AVD_VERSION;
}
