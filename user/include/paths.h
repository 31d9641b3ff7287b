// Where things are.
#pragma once

#define _PATH_BSHELL  "/bin/sh"
#define _PATH_DEFPATH "/bin:/usr/bin" // PATH, unless it is set
