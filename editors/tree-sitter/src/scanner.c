// The tokens that no regular expression can find.

#include "lookahead.h"
#include "tree_sitter/alloc.h"

enum Token {
  // These have no text.
  EXPRESSION_FILE, // before a file that is one expression, and not members
  LINE_BREAK,      // in place of the `;` before a member that starts a line
  JUXTAPOSED,      // the operator in `len list` and `Template { … }`
  FIELD_END,       // after a `.key` that white space and `(` follow, which starts no arguments

  // Words that are special by what follows them, and otherwise names.
  ASSERT,
  INHERIT,
  FMT,

  STRING_START,
  TEXT_BLOCK_START,
  TEXT,
  ESCAPE_SEQUENCE,
  PLACEHOLDER,
  STRING_END,

  // Never produced. That the parser would take one tells the scanner where it is.
  AFTER_SOURCE, // an `if` starts a comprehension's filter here
  RECOVERING,   // after an error, when the parser would take any token
};

typedef struct {
  bool follows_field_end;

  // The string that is being read.
  char quote; // zero between strings
  bool is_raw;
  bool is_block;
  bool is_template; // set by `fmt`, before the string starts
} Scanner;

static bool emit(TSLexer *lexer, enum Token token) {
  lexer->result_symbol = token;
  return true;
}

// ---------------------------------------------------------------- Strings

static bool scan_string_start(Scanner *scanner, TSLexer *lexer, bool is_raw) {
  int32_t quote = lexer->lookahead;
  advance(lexer);
  lexer->mark_end(lexer);
  scanner->quote = (char)quote;
  scanner->is_raw = is_raw;
  if (!is_raw && take(lexer, quote) && take(lexer, quote)) {
    skip_blanks(lexer);
    if (is_line_end(lexer->lookahead)) {
      scanner->is_raw = scanner->is_block = true;
      lexer->mark_end(lexer);
      return emit(lexer, TEXT_BLOCK_START);
    }
  }
  return emit(lexer, STRING_START);
}

// Whether a run of plain text stops at this character.
static bool is_special(const Scanner *scanner, int32_t c) {
  if (c == '\\') return !scanner->is_raw;
  if (c == '{' || c == '}') return scanner->is_template;
  return scanner->is_block ? is_line_end(c) : c == scanner->quote;
}

static void skip_text(const Scanner *scanner, TSLexer *lexer) {
  while (!lexer->eof(lexer) && !is_special(scanner, lexer->lookahead)) advance(lexer);
}

static bool is_hex_digit(int32_t c) {
  return is_digit(c) || (c >= 'a' && c <= 'f') || (c >= 'A' && c <= 'F');
}

// After the backslash.
static bool scan_escape(TSLexer *lexer) {
  int32_t c = lexer->lookahead;
  advance(lexer);
  if (c == 'u') {
    bool has_braces = take(lexer, '{');
    for (int left = has_braces ? 6 : 4; left > 0 && is_hex_digit(lexer->lookahead); left--) {
      advance(lexer);
    }
    if (has_braces) take(lexer, '}');
  }
  bool is_known = c == 'u' || c == 'n' || c == 'r' || c == 't' || c == '\\' || is_quote(c);
  return emit(lexer, is_known ? ESCAPE_SEQUENCE : TEXT);
}

static bool scan_string_part(Scanner *scanner, TSLexer *lexer) {
  if (lexer->eof(lexer)) return false;
  int32_t c = lexer->lookahead;
  if (is_special(scanner, c)) {
    advance(lexer);
    if (c == '\\') return scan_escape(lexer);
    if (c == '{' || c == '}') {
      if (take(lexer, c)) return emit(lexer, ESCAPE_SEQUENCE);
      skip_text(scanner, lexer);
      return emit(lexer, c == '{' && take(lexer, '}') ? PLACEHOLDER : TEXT);
    }
    if (!scanner->is_block || take_closing_quotes(lexer, scanner->quote)) {
      *scanner = (Scanner){0};
      return emit(lexer, STRING_END);
    }
  }
  skip_text(scanner, lexer);
  return emit(lexer, TEXT);
}

// Whether a string follows, or an argument list that starts with one.
static bool precedes_template(TSLexer *lexer) {
  skip_gap(lexer);
  if (take(lexer, '(')) skip_gap(lexer);
  take(lexer, 'r');
  return is_quote(lexer->lookahead);
}

// ---------------------------------------------------------------- Between operands

static bool starts_operand(TSLexer *lexer, Word word, const bool *valid) {
  if (is(word, "if")) return !valid[AFTER_SOURCE];
  if (is(word, "not")) {
    skip_gap(lexer);
    return word.trailer || !is(read_key(lexer), "in");
  }
  return !(is(word, "and") || is(word, "or") || is(word, "in") || is(word, "then") ||
           is(word, "else") || is(word, "for"));
}

static bool starts_member(TSLexer *lexer, Word word) {
  if (!is(word, "assert")) return is(word, "inherit") || is_declared(lexer, word);
  bool starts_line = skip_gap(lexer);
  return is_declared(lexer, word) || reaches_else(lexer, starts_line);
}

static bool scan_after_operand(Scanner *scanner, TSLexer *lexer, const bool *valid) {
  lexer->mark_end(lexer);
  bool follows_field_end = scanner->follows_field_end;
  scanner->follows_field_end = false;
  bool is_spaced = lexer->lookahead != '(';
  bool starts_line = skip_gap(lexer);
  int32_t c = lexer->lookahead;
  bool is_operand;
  if (starts_key(c)) {
    Word word = read_key(lexer);
    if (starts_line && valid[LINE_BREAK] && starts_member(lexer, word)) {
      return emit(lexer, LINE_BREAK);
    }
    is_operand = starts_operand(lexer, word, valid);
  } else if (c == '(') {
    // A token of its own, so that this is still known when an edit reuses the field's node.
    if (is_spaced && valid[FIELD_END]) {
      scanner->follows_field_end = true;
      return emit(lexer, FIELD_END);
    }
    is_operand = follows_field_end;
  } else {
    take(lexer, '.');
    is_operand = c == '{' || c == '[' || is_quote(c) || is_digit(lexer->lookahead);
  }
  return is_operand && valid[JUXTAPOSED] && emit(lexer, JUXTAPOSED);
}

// ---------------------------------------------------------------- Before an operand or a member

static bool scan_word(Scanner *scanner, TSLexer *lexer, const bool *valid) {
  Word word = read_key(lexer);
  if (word.trailer) return false;
  if (is(word, "r") && is_quote(lexer->lookahead)) {
    if (valid[EXPRESSION_FILE]) return emit(lexer, EXPRESSION_FILE);
    return valid[STRING_START] && scan_string_start(scanner, lexer, true);
  }
  if (valid[EXPRESSION_FILE] && (is(word, "true") || is(word, "false") || is(word, "null"))) {
    skip_gap(lexer);
    return lexer->eof(lexer) && emit(lexer, EXPRESSION_FILE);
  }
  lexer->mark_end(lexer);
  if (valid[FMT] && is(word, "fmt") && precedes_template(lexer)) {
    scanner->is_template = true;
    return emit(lexer, FMT);
  }
  return valid[INHERIT] && is(word, "inherit") && !is_declared(lexer, word) && emit(lexer, INHERIT);
}

// Letter by letter, since in `assert-x < 0` the word goes on, and in `assert-(x) < 0` it does not.
static bool scan_assert(TSLexer *lexer) {
  for (const char *letter = "assert"; *letter; letter++) {
    if (!take(lexer, *letter)) return false;
  }
  lexer->mark_end(lexer);
  Word rest = read_key(lexer);
  if (!is(rest, "") || is_declared(lexer, rest)) return false;
  bool is_parameter = lexer->eof(lexer) || lexer->lookahead == ';' || lexer->lookahead == '}';
  return !is_parameter && emit(lexer, ASSERT);
}

static bool scan_start(Scanner *scanner, TSLexer *lexer, const bool *valid) {
  while (is_blank(lexer->lookahead) || is_line_end(lexer->lookahead)) lexer->advance(lexer, true);
  lexer->mark_end(lexer);
  int32_t c = lexer->lookahead;
  if (c == 'a' && valid[ASSERT]) return scan_assert(lexer);
  if (is_letter(c)) return scan_word(scanner, lexer, valid);
  if (valid[EXPRESSION_FILE]) {
    bool is_bracket = c == '{' || c == '[' || c == '(';
    bool is_number = c == '-' || c == '.' || is_digit(c);
    return (is_bracket || is_number || is_quote(c)) && emit(lexer, EXPRESSION_FILE);
  }
  return is_quote(c) && valid[STRING_START] && scan_string_start(scanner, lexer, false);
}

// ---------------------------------------------------------------- What tree-sitter calls

bool tree_sitter_gcl_external_scanner_scan(void *payload, TSLexer *lexer, const bool *valid) {
  // After an error, strings are still strings, but a token without text would be a guess.
  static const bool WHEN_RECOVERING[RECOVERING + 1] = {[STRING_START] = true, [TEXT] = true};
  if (valid[RECOVERING]) valid = WHEN_RECOVERING;

  Scanner *scanner = payload;
  if (scanner->quote) return valid[TEXT] && scan_string_part(scanner, lexer);
  if (valid[JUXTAPOSED] || valid[LINE_BREAK]) return scan_after_operand(scanner, lexer, valid);
  return scan_start(scanner, lexer, valid);
}

void *tree_sitter_gcl_external_scanner_create(void) { return ts_calloc(1, sizeof(Scanner)); }

void tree_sitter_gcl_external_scanner_destroy(void *payload) { ts_free(payload); }

unsigned tree_sitter_gcl_external_scanner_serialize(void *payload, char *buffer) {
  *(Scanner *)buffer = *(Scanner *)payload;
  return sizeof(Scanner);
}

void tree_sitter_gcl_external_scanner_deserialize(void *payload, const char *buffer,
                                                  unsigned length) {
  *(Scanner *)payload = length == sizeof(Scanner) ? *(const Scanner *)buffer : (Scanner){0};
}
