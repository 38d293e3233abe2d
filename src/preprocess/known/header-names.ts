/** The names of the headers that come with a compiler or an operating system, and of the macros in them. */
import { pattern, words } from "./text.js";

export const C_HEADERS = new Set(
  words(`
    assert complex ctype errno fenv float inttypes iso646 limits locale math setjmp signal stdalign stdarg stdatomic
    stdbool stddef stdint stdio stdlib stdnoreturn string tgmath threads time uchar wchar wctype
  `).map((name) => `${name}.h`),
);

/** The year from which MSVC and GCC offer each C++ header's content. */
export const CPLUSPLUS_HEADERS = new Map(
  Object.entries({
    1998: `
      algorithm bitset cassert cctype cerrno cfloat ciso646 climits clocale cmath complex csetjmp csignal cstdarg cstddef
      cstdio cstdlib cstring ctime cwchar cwctype deque exception fstream functional iomanip ios iosfwd iostream istream
      iterator limits list locale map memory new numeric ostream queue set sstream stack stdexcept streambuf string
      strstream typeinfo utility valarray vector version`,
    2011: `
      array atomic ccomplex cfenv chrono cinttypes codecvt condition_variable cstdalign cstdbool cstdint ctgmath cuchar
      forward_list future initializer_list mutex random ratio regex scoped_allocator system_error thread tuple
      type_traits typeindex unordered_map unordered_set shared_mutex`,
    2017: "any charconv execution filesystem memory_resource optional string_view variant",
    2020: "barrier bit compare concepts coroutine format latch numbers ranges semaphore source_location span stop_token syncstream",
    2023: "expected flat_map flat_set generator mdspan print spanstream stacktrace stdfloat",
  }).flatMap(([year, names]) => words(names).map((name) => [name, Number(year)] as const)),
);

/** Standard headers that GCC 12 does not ship. */
export const NEWER_THAN_GCC = pattern("format flat_map flat_set generator mdspan print stdfloat");

export const POSIX_HEADERS = pattern(String.raw`
  (aio|dirent|dlfcn|fnmatch|ftw|glob|grp|iconv|langinfo|libgen|netdb|poll|pthread|pwd|regex|sched|semaphore|spawn)\.h
  (strings|syslog|termios|unistd|utime|utmpx|wordexp|alloca|err|execinfo|getopt|ifaddrs|paths|resolv|sysexits|ucontext)\.h
  (cxxabi|unwind|cpuid|mm_malloc|mqueue)\.h arpa/(inet|nameser)\.h net/(if|route|ethernet)\.h netinet/(in|tcp|udp|ip|ip6)\.h
  sys/(ipc|mman|msg|resource|select|sem|shm|socket|statvfs|time|times|uio|un|utsname|wait|cdefs|file|ioctl|mount|param)\.h
  sys/(ptrace|queue|random|syscall|ucontext|xattr)\.h
`);

export const LINUX_HEADERS = pattern(String.raw`
  (linux|asm|asm-generic|bits|gnu|ext|tr1)/* (byteswap|elf|endian|features|libintl|link|mntent|pty|syscall)\.h
  sys/(auxv|epoll|eventfd|inotify|prctl|sendfile|signalfd|statfs|sysinfo|sysmacros|timerfd|vfs)\.h
`);

export const APPLE_HEADERS = pattern(String.raw`
  (mach|mach-o|libkern|os|dispatch|malloc|machine|objc|CoreFoundation|CoreServices|CommonCrypto|Security|IOKit)/*
  (TargetConditionals|Availability|AvailabilityMacros|libproc|xlocale|copyfile|crt_externs)\.h sys/(event|sysctl)\.h
`);

export const WINDOWS_HEADERS = pattern(
  String.raw`
    (windows|windowsx|winsock2?|ws2tcpip|mswsock|winbase|windef|winnt|winuser|winreg|winerror|winioctl|winternl)\.h
    (winapifamily|sdkddkver|wincrypt|bcrypt|winhttp|wininet|iphlpapi|psapi|tlhelp32|dbghelp|shellapi|shlobj|shlwapi)\.h
    (objbase|ole2|oleauto|unknwn|comdef|commctrl|commdlg|rpc|rpcdce|mmsystem|basetsd|ntstatus|aclapi|sddl|userenv)\.h
    (fileapi|handleapi|synchapi|processthreadsapi|debugapi|sysinfoapi|versionhelpers|knownfolders|strsafe|wtypes)\.h
    (memoryapi|compressapi|wincon|setupapi|mbstring|io|direct|process|conio|tchar|crtdbg|share|sal|excpt|eh|intrin|pshpack[1248]|poppack)\.h
  `,
  "i",
);

/** On every platform, though no standard says so. */
export const COMMON_HEADERS = pattern(
  String.raw`(fcntl|malloc|memory|[a-z]{0,3}mmintrin|x86intrin)\.h sys/(types|stat|timeb)\.h`,
);

/** They belong to some system or compiler, but we cannot say whether ours has them. */
export const OTHER_SYSTEM_HEADERS = pattern(
  String.raw`(sys|net|netinet|experimental|sanitizer|android)/* (arm_neon|arm_acle|arm_sve|altivec|omp|pthread_np|malloc_np)\.h`,
);

/** Any header of a C or C++ library may include any other, so these are one family. */
export const STANDARD_MACROS = pattern(String.raw`
  __cpp_lib_* _GLIBCXX_USE_* _GLIBCXX_HA* _LIBCPP_* __GLIBC* __USE_* _POSIX_* _XOPEN_* _DEFAULT_SOURCE __WORDSIZE
  U?INT(_LEAST|_FAST)?(8|16|32|64|MAX|PTR)_(MIN|MAX|C) (PRI|SCN)[diouxX](LEAST|FAST)?(8|16|32|64|MAX|PTR) CHAR_BIT
  (S?CHAR|UCHAR|U?SHRT|U?INT|U?L?LONG|S?SIZE|PTRDIFF|WCHAR|WINT|RAND|PATH|NAME|FILENAME|FOPEN|IOV|MB_LEN|MB_CUR)_(MIN|MAX)
  (FLT|DBL|LDBL)_* FP_(NAN|INFINITE|ZERO|NORMAL|SUBNORMAL|FAST_FMA.?) FE_[A-Z]+ LC_[A-Z]+(_MASK)? ATOMIC_*_(LOCK_FREE|INIT)
  M_(E|PI|PI_2|PI_4|1_PI|2_PI|LN2|LN10|LOG2E|LOG10E|SQRT2|SQRT1_2) HUGE_VAL[FL]? INFINITY NAN W?EOF BUFSIZ SEEK_(SET|CUR|END)
  EXIT_(SUCCESS|FAILURE) CLOCKS_PER_SEC TIME_UTC SIG[A-Z]{2,6}[12]? SIG_(DFL|IGN|ERR) (__)?(BYTE_ORDER|(LITTLE|BIG)_ENDIAN)
  E(2BIG|ACCES|AGAIN|ALREADY|CANCELED|CHILD|DEADLK|DOM|DQUOT|EXIST|FAULT|FBIG|ILSEQ|INPROGRESS|INTR|INVAL|IO|LOOP|PERM)
  E(PIPE|RANGE|ROFS|SPIPE|SRCH|STALE|TIME|TIMEDOUT|WOULDBLOCK|XDEV|OVERFLOW|OPNOTSUPP|AFNOSUPPORT|MSGSIZE|NAMETOOLONG)
  E(ADDR|BAD|CONN|HOST|NET|NO|PROTO)[A-Z]{1,10} E(ISDIR|ISCONN|MFILE|NFILE|BUSY|SHUTDOWN)
  errno offsetof std(in|out|err) va_(start|arg|end|copy) static_assert alloca is(nan|inf|finite) signbit
`);

export const POSIX_MACROS = pattern(String.raw`
  (O|F|AT|FD|DT|S|MAP|PROT|MADV|MS|MCL|POSIX|CLOCK|PTHREAD|SCHED|RLIMIT|RLIM|RUSAGE|PRIO|RTLD|SA|_SC|_PC|_CS)_[A-Z\d_]+
  (AF|PF|SO|SOL|SOCK|IP|IPV6|IPPROTO|INADDR|TCP|MSG|SHUT|AI|NI|EAI|IFF|FALLOC|SYNC_FILE|FS_IOC|PR|HWCAP2?|GRND|EFD)_[A-Z\d_]+
  SYS_[a-z]\w+ __NR_* E?POLL[A-Z]+ (TIOC|FIO|SIOC)[A-Z]+ CPU_(SET|ZERO|COUNT|ISSET|SETSIZE) [RWX]_OK STD(IN|OUT|ERR)_FILENO
  W(IFEXITED|EXITSTATUS|IFSIGNALED|TERMSIG|COREDUMP|NOHANG) MIN MAX MAXPATHLEN HOST_NAME_MAX PAGE_SIZE BSD major minor
  INET6?_ADDRSTRLEN _DIRENT_HAVE_* LINUX_VERSION_CODE KERNEL_VERSION [a-z]{2,3}to[a-z]{1,2}(16|32|64) bswap_(16|32|64)
  st_[amc]time TARGET_(OS|CPU|IPHONE|RT)_* _{0,2}MAC_OS_* __MAC_* __IPHONE_* __DARWIN_* _MM_*
`);

export const WINDOWS_MACROS = pattern(String.raw`
  (_WIN32_WINNT|NTDDI|WINAPI|_CRT|_HAS|ERROR|STATUS|FILE_(ATTRIBUTE|FLAG|SHARE)|GENERIC|PAGE|MEM|WAIT|WM|CP|_O|_S)_[A-Z\d_]+
  (ENABLE_VIRTUAL_TERMINAL|INVALID|FOREGROUND|BACKGROUND|PROCESS|THREAD_PRIORITY|EXCEPTION|SYMBOLIC_LINK)_[A-Z\d_]+ WSA[A-Z_]+
  _WINDOWS_ _INC_* _WINSOCK2?API_ _WIN32_WINNT WINVER WINAPI_FAMILY MAX_PATH TRUE FALSE ERROR DELETE IN OUT OPTIONAL TEXT _T
  min max near far small interface (Get|Set|Create|Delete|Copy|Move|Load|Find|Remove|Send|Format)[A-Z][a-z]\w*
`);

/** Names that compilers, platforms and tools define, and that no header does. Feature selectors are exceptions. */
export const NEVER_FROM_HEADERS = pattern(String.raw`
  (?!*(_SOURCE|_OFFSET_BITS)$)_[_A-Z]* NDEBUG WIN32 WIN64 linux unix sun sparc i386 hpux sgi vms
  DOXYGEN* SWIG* Q_MOC_RUN RC_INVOKED true false
`);
