/* hold FILE read|none COMMAND: runs the command while the file is open for writing, and gives its status.
   Excel lets others read the file meanwhile; some programs allow nothing. */
#include <string.h>
#include <stdlib.h>
#include <windows.h>

int main(int count, char **arguments) {
    if (count != 4) return 100;
    DWORD shared = strcmp(arguments[2], "read") == 0 ? FILE_SHARE_READ : 0;
    HANDLE file = CreateFileA(arguments[1], GENERIC_READ | GENERIC_WRITE, shared, NULL, OPEN_EXISTING, 0, NULL);
    return file == INVALID_HANDLE_VALUE ? 101 : system(arguments[3]);
}
