/* The number of items in an array. GDAL has this for C++ only. */
#ifndef AVD_BRIDGE_COUNT_H
#define AVD_BRIDGE_COUNT_H

#define AVD_COUNT_OF(array) (sizeof(array) / sizeof *(array))

#endif
