#include "base/reading.h"

#include <errno.h>
#include <stdint.h>
#include <unistd.h>

/* GDAL clears errno, so the system is asked again. A fault that has passed counts as EIO. */
int tw_short_read_cause(VSILFILE *file)
{
    if (VSIFEofL(file))
        return 0;
    const int descriptor = (int)(intptr_t)VSIFGetNativeFileDescriptorL(file);
    char byte;
    const bool fails_again =
        descriptor > 0 && pread(descriptor, &byte, 1, (off_t)VSIFTellL(file)) < 0;
    return fails_again && errno != ESPIPE ? errno : EIO;
}
