/** Tokens that have the same id in every `TokenTable`. Id 0 is no token, so it can stand for "past the end". */

const spellings: string[] = [];

/** The spelling of each reserved token, by id. */
export const RESERVED: readonly string[] = spellings;

function reserve(spelling: string): number {
  return spellings.push(spelling) - 1;
}

export const NO_TOKEN = reserve("");

export const OPEN_PAREN = reserve("(");
export const CLOSE_PAREN = reserve(")");
export const OPEN_BRACE = reserve("{");
export const CLOSE_BRACE = reserve("}");
export const OPEN_BRACKET = reserve("[");
export const CLOSE_BRACKET = reserve("]");
export const SEMICOLON = reserve(";");
export const COMMA = reserve(",");
export const COLON = reserve(":");
export const SCOPE = reserve("::");
export const QUESTION = reserve("?");
export const DOT = reserve(".");
export const DOT_STAR = reserve(".*");
export const ELLIPSIS = reserve("...");
export const ARROW = reserve("->");
export const ARROW_STAR = reserve("->*");
export const LESS = reserve("<");
export const GREATER = reserve(">");
export const LESS_EQUAL = reserve("<=");
export const GREATER_EQUAL = reserve(">=");
export const SPACESHIP = reserve("<=>");
export const EQUAL = reserve("==");
export const NOT_EQUAL = reserve("!=");
export const SHIFT_LEFT = reserve("<<");
export const SHIFT_RIGHT = reserve(">>");
export const PLUS = reserve("+");
export const MINUS = reserve("-");
export const STAR = reserve("*");
export const SLASH = reserve("/");
export const PERCENT = reserve("%");
export const AMPERSAND = reserve("&");
export const PIPE = reserve("|");
export const CARET = reserve("^");
export const TILDE = reserve("~");
export const NOT = reserve("!");
export const AND = reserve("&&");
export const OR = reserve("||");
export const INCREMENT = reserve("++");
export const DECREMENT = reserve("--");
export const ASSIGN = reserve("=");
export const PLUS_ASSIGN = reserve("+=");
export const MINUS_ASSIGN = reserve("-=");
export const STAR_ASSIGN = reserve("*=");
export const SLASH_ASSIGN = reserve("/=");
export const PERCENT_ASSIGN = reserve("%=");
export const AMPERSAND_ASSIGN = reserve("&=");
export const PIPE_ASSIGN = reserve("|=");
export const CARET_ASSIGN = reserve("^=");
export const SHIFT_LEFT_ASSIGN = reserve("<<=");
export const SHIFT_RIGHT_ASSIGN = reserve(">>=");
export const HASH = reserve("#");
export const HASH_HASH = reserve("##");

/** Punctuators have the ids from 1 to this one. */
export const LAST_PUNCTUATOR = spellings.length - 1;

export const KW_ALIGNAS = reserve("alignas");
export const KW_ALIGNOF = reserve("alignof");
export const KW_ASM = reserve("asm");
export const KW_AUTO = reserve("auto");
export const KW_BOOL = reserve("bool");
export const KW_BREAK = reserve("break");
export const KW_CASE = reserve("case");
export const KW_CATCH = reserve("catch");
export const KW_CHAR = reserve("char");
export const KW_CHAR8_T = reserve("char8_t");
export const KW_CHAR16_T = reserve("char16_t");
export const KW_CHAR32_T = reserve("char32_t");
export const KW_CLASS = reserve("class");
export const KW_CONCEPT = reserve("concept");
export const KW_CONST = reserve("const");
export const KW_CONSTEVAL = reserve("consteval");
export const KW_CONSTEXPR = reserve("constexpr");
export const KW_CONSTINIT = reserve("constinit");
export const KW_CONTINUE = reserve("continue");
export const KW_DECLTYPE = reserve("decltype");
export const KW_DEFAULT = reserve("default");
export const KW_DELETE = reserve("delete");
export const KW_DO = reserve("do");
export const KW_DOUBLE = reserve("double");
export const KW_ELSE = reserve("else");
export const KW_ENUM = reserve("enum");
export const KW_EXPLICIT = reserve("explicit");
export const KW_EXPORT = reserve("export");
export const KW_EXTERN = reserve("extern");
export const KW_FALSE = reserve("false");
export const KW_FINAL = reserve("final");
export const KW_FLOAT = reserve("float");
export const KW_FOR = reserve("for");
export const KW_FRIEND = reserve("friend");
export const KW_GOTO = reserve("goto");
export const KW_IF = reserve("if");
export const KW_IMPORT = reserve("import");
export const KW_INLINE = reserve("inline");
export const KW_INT = reserve("int");
export const KW_LONG = reserve("long");
export const KW_MODULE = reserve("module");
export const KW_MUTABLE = reserve("mutable");
export const KW_NAMESPACE = reserve("namespace");
export const KW_NEW = reserve("new");
export const KW_NOEXCEPT = reserve("noexcept");
export const KW_NULLPTR = reserve("nullptr");
export const KW_OPERATOR = reserve("operator");
export const KW_OVERRIDE = reserve("override");
export const KW_PRIVATE = reserve("private");
export const KW_PROTECTED = reserve("protected");
export const KW_PUBLIC = reserve("public");
export const KW_REGISTER = reserve("register");
export const KW_REQUIRES = reserve("requires");
export const KW_RETURN = reserve("return");
export const KW_SHORT = reserve("short");
export const KW_SIGNED = reserve("signed");
export const KW_SIZEOF = reserve("sizeof");
export const KW_STATIC = reserve("static");
export const KW_STATIC_ASSERT = reserve("static_assert");
export const KW_STRUCT = reserve("struct");
export const KW_SWITCH = reserve("switch");
export const KW_TEMPLATE = reserve("template");
export const KW_THIS = reserve("this");
export const KW_THREAD_LOCAL = reserve("thread_local");
export const KW_THROW = reserve("throw");
export const KW_TRUE = reserve("true");
export const KW_TRY = reserve("try");
export const KW_TYPEDEF = reserve("typedef");
export const KW_TYPEID = reserve("typeid");
export const KW_TYPENAME = reserve("typename");
export const KW_UNION = reserve("union");
export const KW_UNSIGNED = reserve("unsigned");
export const KW_USING = reserve("using");
export const KW_VIRTUAL = reserve("virtual");
export const KW_VOID = reserve("void");
export const KW_VOLATILE = reserve("volatile");
export const KW_WCHAR_T = reserve("wchar_t");
export const KW_WHILE = reserve("while");

/** What Qt's `signals` and `Q_SIGNALS` expand to. */
export const QT_SIGNALS = reserve("__qt_signals");

// Names with a meaning to the preprocessor itself.
export const DEFINED = reserve("defined");
export const VA_ARGS = reserve("__VA_ARGS__");
export const VA_OPT = reserve("__VA_OPT__");
export const INCLUDE = reserve("include");
export const INCLUDE_NEXT = reserve("include_next");
export const AT_SIGN = reserve("@");
