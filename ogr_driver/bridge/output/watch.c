/* A virtual file system that passes every call on to the real one, and remembers failures. */
#include "bridge/output/watch.h"

#include <cpl_string.h>
#include <cpl_vsi.h>
#include <errno.h>
#include <pthread.h>
#include <string.h>

#define PREFIX "/vsiavdwatch/"

/* GDAL gives the file callbacks no context. */
static _Thread_local int first_error;

static void note(bool failed) {
    if (failed && !first_error) {
        first_error = errno ? errno : EIO;
    }
}

static int noted(int result) {
    note(result != 0);
    return result;
}

static int on_stat(void *context, const char *path, VSIStatBufL *status, int flags) {
    (void)context;
    return VSIStatExL(path, status, flags);
}

static int on_unlink(void *context, const char *path) {
    (void)context;
    return VSIUnlink(path);
}

static int on_rename(void *context, const char *from, const char *to) {
    (void)context;
    return VSIRename(from, to);
}

static int on_mkdir(void *context, const char *path, long mode) {
    (void)context;
    return VSIMkdir(path, mode);
}

static int on_rmdir(void *context, const char *path) {
    (void)context;
    return VSIRmdir(path);
}

static char **on_read_dir(void *context, const char *path, int limit) {
    (void)context;
    return VSIReadDirEx(path, limit);
}

static void *on_open(void *context, const char *path, const char *access) {
    (void)context;
    VSILFILE *file = VSIFOpenL(path, access);
    note(!file && (errno == ENOSPC || errno == EDQUOT));
    return file;
}

static vsi_l_offset on_tell(void *file) {
    return VSIFTellL(file);
}

/* Seeking flushes what was written before. */
static int on_seek(void *file, vsi_l_offset offset, int whence) {
    return noted(VSIFSeekL(file, offset, whence));
}

static size_t on_read(void *file, void *buffer, size_t size, size_t count) {
    return VSIFReadL(buffer, size, count, file);
}

static int on_eof(void *file) {
    return VSIFEofL(file);
}

static size_t on_write(void *file, const void *buffer, size_t size, size_t count) {
    size_t written = VSIFWriteL(buffer, size, count, file);
    note(size && written < count);
    return written;
}

static int on_flush(void *file) {
    return noted(VSIFFlushL(file));
}

static int on_truncate(void *file, vsi_l_offset size) {
    return noted(VSIFTruncateL(file, size));
}

/* GDAL 3.12 closes a file inside a zip archive a second time, as NULL. */
static int on_close(void *file) {
    return file ? noted(VSIFCloseL(file)) : 0;
}

static void install(void) {
    VSIFilesystemPluginCallbacksStruct *calls = VSIAllocFilesystemPluginCallbacksStruct();
    calls->stat = on_stat;
    calls->unlink = on_unlink;
    calls->rename = on_rename;
    calls->mkdir = on_mkdir;
    calls->rmdir = on_rmdir;
    calls->read_dir = on_read_dir;
    calls->open = on_open;
    calls->tell = on_tell;
    calls->seek = on_seek;
    calls->read = on_read;
    calls->eof = on_eof;
    calls->write = on_write;
    calls->flush = on_flush;
    calls->truncate = on_truncate;
    calls->close = on_close;
    VSIInstallPluginHandler(PREFIX, calls);
    VSIFreeFilesystemPluginCallbacksStruct(calls);
}

char *avd_watch_path(const char *path) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, install);
    return CPLStrdup(CPLSPrintf(PREFIX "%s", path));
}

int avd_watch_take_error(void) {
    int error = first_error;
    first_error = 0;
    return error;
}

bool avd_watch_fail(const char *label, avd_report *report) {
    int error = avd_watch_take_error();
    return error ? avd_report_fail(report, "cannot write %s: %s", label, strerror(error))
                 : avd_report_gdal(report, "cannot write %s", label);
}

typedef struct closing {
    const char *label;
    avd_report *report;
    bool failed;
} closing;

static void CPL_STDCALL on_message(CPLErr level, CPLErrorNum number, const char *message) {
    (void)number;
    closing *state = CPLGetErrorHandlerUserData();
    if (level == CE_Warning) {
        avd_report_warn(state->report, "%s", message);
    } else if (level >= CE_Failure) {
        state->failed = true;
        avd_report_set(state->report, AVD_FAULT_FAILURE, "cannot write %s: %s", state->label,
                       first_error ? strerror(first_error) : message);
    }
}

bool avd_watch_close(GDALDatasetH dataset, const char *label, avd_report *report) {
    closing state = {label, report, false};
    CPLPushErrorHandlerEx(on_message, &state);
    GDALClose(dataset);
    CPLPopErrorHandler();
    return first_error ? avd_watch_fail(label, report) : !state.failed;
}
