/** What the compilers predefine on x86-64: GCC 12 on Linux, MSVC 19.38 on Windows and Clang 15 on macOS. */
import type { BuiltInMacro } from "../macros/definition.js";
import type { CompileOptions } from "../output.js";
import { cpuMacros } from "./cpu.js";
import { CUDA_RUNTIME } from "./library-macros.js";
import { constants, defines, versions, words } from "./text.js";

export const CPLUSPLUS_VALUES = {
  1998: 199711,
  2011: 201103,
  2014: 201402,
  2017: 201703,
  2020: 202002,
  2023: 202302,
};
const C_VALUES = { 1999: 199901, 2011: 201112, 2017: 201710, 2023: 202311 };

/** The date and the like never change, so that results do not either. */
const EVERYWHERE = `
#define __DATE__ "Jan  1 1970"
#define __TIME__ "00:00:00"
#define __TIMESTAMP__ "Thu Jan  1 00:00:00 1970"
#define __STDC_HOSTED__ 1
`;

const GNU_COMPATIBLE = `
${defines(`
  __STDC__ __STDC_UTF_16__ __STDC_UTF_32__ __x86_64__ __x86_64 __amd64__ __amd64 __LP64__ _LP64 __CHAR_BIT__=8
  __ORDER_LITTLE_ENDIAN__=1234 __ORDER_BIG_ENDIAN__=4321 __ORDER_PDP_ENDIAN__=3412
  __BYTE_ORDER__=__ORDER_LITTLE_ENDIAN__ __FLOAT_WORD_ORDER__=__ORDER_LITTLE_ENDIAN__ __BIGGEST_ALIGNMENT__=16
  __SIZEOF_SHORT__=2 __SIZEOF_INT__=4 __SIZEOF_LONG__=8 __SIZEOF_LONG_LONG__=8 __SIZEOF_POINTER__=8
  __SIZEOF_SIZE_T__=8 __SIZEOF_PTRDIFF_T__=8 __SIZEOF_WCHAR_T__=4 __SIZEOF_FLOAT__=4 __SIZEOF_DOUBLE__=8
  __SIZEOF_LONG_DOUBLE__=16 __SIZEOF_INT128__=16 __SCHAR_MAX__=0x7f __SHRT_MAX__=0x7fff __INT_MAX__=0x7fffffff
  __LONG_MAX__=0x7fffffffffffffffL __LONG_LONG_MAX__=0x7fffffffffffffffLL __WCHAR_MAX__=0x7fffffff
  __SIZE_MAX__=0xffffffffffffffffUL __INTPTR_MAX__=0x7fffffffffffffffL __UINTPTR_MAX__=0xffffffffffffffffUL
  __FLT_MANT_DIG__=24 __DBL_MANT_DIG__=53 __LDBL_MANT_DIG__=64 __FLT_EVAL_METHOD__=0 __FINITE_MATH_ONLY__=0
  __ATOMIC_RELAXED=0 __ATOMIC_CONSUME=1 __ATOMIC_ACQUIRE=2 __ATOMIC_RELEASE=3 __ATOMIC_ACQ_REL=4 __ATOMIC_SEQ_CST=5
  __GCC_ATOMIC_INT_LOCK_FREE=2 __GCC_ATOMIC_LLONG_LOCK_FREE=2 __GCC_ATOMIC_POINTER_LOCK_FREE=2
  __GCC_HAVE_SYNC_COMPARE_AND_SWAP_1 __GCC_HAVE_SYNC_COMPARE_AND_SWAP_2 __GCC_HAVE_SYNC_COMPARE_AND_SWAP_4
  __GCC_HAVE_SYNC_COMPARE_AND_SWAP_8 __GXX_ABI_VERSION=1017 __PIC__=2 __pic__=2
  __INCLUDE_LEVEL__=0 __BASE_FILE__="" __WCHAR_TYPE__=int
`)}
#define __SIZE_TYPE__ long unsigned int
#define __PTRDIFF_TYPE__ long int
#define __INTPTR_TYPE__ long int
#define __UINTPTR_TYPE__ long unsigned int
`;

const PLATFORMS = {
  linux: `${GNU_COMPATIBLE}${constants("linux unix")}${defines(`
    __GNUC__=12 __GNUC_MINOR__=2 __GNUC_PATCHLEVEL__=0 __VERSION__="12.2.0" __linux__ __linux __gnu_linux__
    __unix__ __unix __ELF__ __SIZEOF_FLOAT128__=16 __STDC_IEC_559__ __STDC_ISO_10646__=201706L
  `)}#define __USER_LABEL_PREFIX__\n`,
  macos: `${GNU_COMPATIBLE}${defines(`
    __GNUC__=4 __GNUC_MINOR__=2 __GNUC_PATCHLEVEL__=1 __clang__ __llvm__ __clang_major__=15 __clang_minor__=0
    __clang_patchlevel__=0 __clang_version__="15.0.0" __VERSION__="15.0.0" __apple_build_version__=15000309
    __APPLE__ __APPLE_CC__=6000 __MACH__ __LITTLE_ENDIAN__ __USER_LABEL_PREFIX__=_
    __ENVIRONMENT_MAC_OS_X_VERSION_MIN_REQUIRED__=140000
  `)}`,
  windows: defines(`
    _WIN32 _WIN64 _M_X64=100 _M_AMD64=100 _MSC_VER=1938 _MSC_FULL_VER=193833130 _MSC_BUILD=0 _MSC_EXTENSIONS
    _MT _DLL _INTEGRAL_MAX_BITS=64 _MSVC_TRADITIONAL
  `),
};

/** The host pass of nvcc 12, which includes `cuda_runtime.h` unasked. */
const NVCC = `${CUDA_RUNTIME}${defines(`
  __CUDACC__ __NVCC__ __CUDACC_VER_MAJOR__=12 __CUDACC_VER_MINOR__=2 __CUDACC_VER_BUILD__=140
  __CUDA_API_VER_MAJOR__=12 __CUDA_API_VER_MINOR__=2 __NVCC_DIAG_PRAGMA_SUPPORT__ CUDART_VERSION=12020
`)}`;

const GNU_CPLUSPLUS = "__GXX_WEAK__ __GXX_RTTI __EXCEPTIONS __DEPRECATED __GNUG__=__GNUC__";
const CPLUSPLUS = {
  linux: `${GNU_CPLUSPLUS} _GNU_SOURCE`,
  macos: GNU_CPLUSPLUS,
  windows: "_CPPRTTI _CPPUNWIND _NATIVE_WCHAR_T_DEFINED _WCHAR_T_DEFINED __BOOL_DEFINED",
};

const LANGUAGE_FEATURES = versions(`
  exceptions:1998=199711 rtti:1998=199711 threadsafe_static_init:1998=200806 alias_templates:2011=200704
  attributes:2011=200809 constexpr:2011=200704,2014=201304,2017=201603,2020=202002,2023=202110 decltype:2011=200707
  delegating_constructors:2011=200604 inheriting_constructors:2011=201511 initializer_lists:2011=200806
  lambdas:2011=200907 nsdmi:2011=200809 range_based_for:2011=200907,2017=201603 raw_strings:2011=200710
  ref_qualifiers:2011=200710 rvalue_references:2011=200610 static_assert:2011=200410,2017=201411
  unicode_characters:2011=200704,2017=201411 unicode_literals:2011=200710 user_defined_literals:2011=200809
  variadic_templates:2011=200704 aggregate_nsdmi:2014=201304 binary_literals:1998=201304 decltype_auto:2014=201304
  digit_separators:2014=201309 generic_lambdas:2014=201304,2020=201707 init_captures:2014=201304,2020=201803
  return_type_deduction:2014=201304 sized_deallocation:2014=201309 variable_templates:2014=201304
  aggregate_bases:2017=201603 aligned_new:2017=201606 capture_star_this:2017=201603
  deduction_guides:2017=201703,2020=201907 enumerator_attributes:2017=201411 fold_expressions:2017=201603
  guaranteed_copy_elision:2017=201606 hex_float:1998=201603 if_constexpr:2017=201606 inline_variables:2017=201606
  namespace_attributes:2017=201411 nested_namespace_definitions:2017=201411 noexcept_function_type:2017=201510
  nontype_template_args:2017=201411,2020=201911 nontype_template_parameter_auto:2017=201606
  structured_bindings:2017=201606 template_template_args:2017=201611 variadic_using:2017=201611
  aggregate_paren_init:2020=201902 char8_t:2020=201811 concepts:2020=202002 conditional_explicit:2020=201806
  consteval:2020=201811 constexpr_dynamic_alloc:2020=201907 constexpr_in_decltype:2020=201711 constinit:2020=201907
  designated_initializers:2020=201707 impl_coroutine:2020=201902 impl_destroying_delete:2020=201806
  impl_three_way_comparison:2020=201907 using_enum:2020=201907 if_consteval:2023=202106
  multidimensional_subscript:2023=202110 size_t_suffix:2023=202011
`);

const QUERIES = {
  linux: "include include_next cpp_attribute c_attribute attribute builtin",
  windows: "include cpp_attribute",
  macos:
    "include include_next cpp_attribute c_attribute attribute builtin feature extension warning declspec_attribute",
};

export function predefinedText(options: CompileOptions): string {
  const language = options.language === "c" ? cMacros(options) : cplusplusMacros(options);
  const macros = defines([...language, ...inlineMacros(options), ...cpuMacros(options)].join(" "));
  return EVERYWHERE + PLATFORMS[options.platform] + macros + (options.cuda ? NVCC : "");
}

/** They follow `-O` and `-pthread`, which are not read. */
export function unfollowedMacros({ platform, defines: given }: CompileOptions): string[] {
  const names =
    platform === "windows" ? [] : ["__OPTIMIZE__", "__OPTIMIZE_SIZE__", "__NO_INLINE__", "_REENTRANT"];
  return names.filter((name) => !given.some((define) => define.name === name));
}

function inlineMacros({ platform, standard, oldInline }: CompileOptions): string[] {
  if (platform === "windows") return [];
  return [oldInline || standard < 1999 ? "__GNUC_GNU_INLINE__" : "__GNUC_STDC_INLINE__"];
}

/** Macros that no replacement text can express. */
export function builtInMacros({ platform }: CompileOptions): [string, BuiltInMacro][] {
  return [
    ["__FILE__", "file"],
    ["__LINE__", "line"],
    ["__COUNTER__", "counter"],
    ["_Pragma", "pragma"],
    platform === "windows" ? ["__pragma", "pragma"] : ["__FILE_NAME__", "file-name"],
    ...words(QUERIES[platform]).map((query): [string, BuiltInMacro] => [`__has_${query}`, "query"]),
  ];
}

/** MSVC has no mode older than C++14. */
export function cplusplusYear({ platform, standard }: CompileOptions): number {
  return Math.max(standard, platform === "windows" ? 2014 : 1998);
}

function cMacros({ standard }: CompileOptions): string[] {
  const version = valueIn(standard, C_VALUES);
  return version === undefined ? [] : [`__STDC_VERSION__=${version}L`];
}

function cplusplusMacros(options: CompileOptions): string[] {
  const year = cplusplusYear(options);
  const version = `${valueIn(year, CPLUSPLUS_VALUES)}L`;
  const macros = [CPLUSPLUS[options.platform]];
  // Without /Zc:__cplusplus, MSVC gives the standard in `_MSVC_LANG` alone.
  if (options.platform === "windows") macros.push("__cplusplus=199711L", `_MSVC_LANG=${version}`);
  else macros.push(`__cplusplus=${version}`, year >= 2011 ? "__GXX_EXPERIMENTAL_CXX0X__" : "");
  if (year >= 2011) macros.push("__STDCPP_THREADS__");
  if (year >= 2017) macros.push("__STDCPP_DEFAULT_NEW_ALIGNMENT__=16");
  for (const { name, revisions } of LANGUAGE_FEATURES) {
    const revision = revisions.findLast((candidate) => candidate.year <= year);
    if (revision) macros.push(`__cpp_${name}=${revision.value}L`);
  }
  return macros;
}

function valueIn(year: number, values: Record<number, number>): number | undefined {
  return Object.entries(values).findLast(([since]) => Number(since) <= year)?.[1];
}
