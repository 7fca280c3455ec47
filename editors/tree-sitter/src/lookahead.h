// Reads ahead as the rules of the same names in `grammar.pest` do. A lexer cannot back up, so each
// function leaves it after whatever it has looked at.

#ifndef GCL_LOOKAHEAD_H
#define GCL_LOOKAHEAD_H

#include "tree_sitter/parser.h"

// The start of a name: enough to tell the keywords from all other names.
typedef struct {
  char text[9];
  // The `-` or `:` right after the name, which had to be read to find its end. Otherwise zero.
  char trailer;
} Word;

static void advance(TSLexer *lexer) { lexer->advance(lexer, false); }

static bool take(TSLexer *lexer, int32_t character) {
  if (lexer->lookahead != character) return false;
  advance(lexer);
  return true;
}

static bool is_blank(int32_t c) {
  return c == ' ' || c == '\t' || c == 0xA0 || c == 0x2007 || c == 0x202F;
}
static bool is_line_end(int32_t c) { return c == '\n' || c == '\r'; }
static bool is_quote(int32_t c) { return c == '\'' || c == '"'; }
static bool is_digit(int32_t c) { return c >= '0' && c <= '9'; }
static bool is_letter(int32_t c) {
  if (c >= 0xAA) return !is_blank(c);
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}
static bool starts_key(int32_t c) { return is_letter(c) || c == '`'; }

static bool is(Word word, const char *text) {
  unsigned at = 0;
  while (text[at] != '\0' && text[at] == word.text[at]) at++;
  return text[at] == word.text[at];
}

static void skip_blanks(TSLexer *lexer) {
  while (is_blank(lexer->lookahead)) advance(lexer);
}

static void skip_rest_of_line(TSLexer *lexer) {
  while (!lexer->eof(lexer) && !is_line_end(lexer->lookahead)) advance(lexer);
}

// Skips white space and comments. Returns whether a line ended there.
static bool skip_gap(TSLexer *lexer) {
  bool has_line_end = false;
  for (;;) {
    skip_blanks(lexer);
    if (lexer->lookahead == '#') skip_rest_of_line(lexer);
    if (!is_line_end(lexer->lookahead)) return has_line_end;
    has_line_end = true;
    advance(lexer);
  }
}

// A name in backticks gives an empty word, since it is never a keyword.
static Word read_key(TSLexer *lexer) {
  Word word = {{0}, 0};
  if (lexer->lookahead == '`') {
    while (take(lexer, '`')) {
      while (!lexer->eof(lexer) && !take(lexer, '`')) advance(lexer);
    }
    return word;
  }
  unsigned length = 0, whole_length = 0;
  for (;;) {
    int32_t c = lexer->lookahead;
    bool is_joiner = c == '-' || c == ':';
    if (!is_joiner && !is_letter(c) && !is_digit(c)) break;
    if (length < sizeof word.text - 1) word.text[length++] = c < 0x80 ? (char)c : '?';
    if (!is_joiner) {
      whole_length = length;
      word.trailer = 0;
    } else if (!word.trailer) {
      word.trailer = (char)c;
    }
    advance(lexer);
  }
  word.text[whole_length] = '\0';
  return word;
}

static bool take_sign(TSLexer *lexer) {
  return take(lexer, ':') || (take(lexer, '=') && lexer->lookahead != '=');
}

// Whether the rest of a path and then `=` or `:` follow `key`.
static bool is_declared(TSLexer *lexer, Word key) {
  while (!key.trailer) {
    if (take(lexer, '.')) {
      if (!starts_key(lexer->lookahead)) return false;
      key = read_key(lexer);
    } else if (take(lexer, '[')) {
      if (!is_digit(lexer->lookahead)) return false;
      while (is_digit(lexer->lookahead)) advance(lexer);
      if (!take(lexer, ']')) return false;
    } else {
      skip_gap(lexer);
      return take_sign(lexer);
    }
  }
  return key.trailer == ':';
}

// At the start of a line in a text block.
static bool take_closing_quotes(TSLexer *lexer, int32_t quote) {
  skip_blanks(lexer);
  return take(lexer, quote) && take(lexer, quote) && take(lexer, quote);
}

static void skip_string(TSLexer *lexer, bool is_raw) {
  int32_t quote = lexer->lookahead;
  advance(lexer);
  if (!is_raw && take(lexer, quote)) {
    if (!take(lexer, quote)) return;
    skip_blanks(lexer);
    if (is_line_end(lexer->lookahead)) {
      while (!lexer->eof(lexer)) {
        advance(lexer);
        if (take_closing_quotes(lexer, quote)) break;
        skip_rest_of_line(lexer);
      }
      return;
    }
  }
  while (!lexer->eof(lexer) && !take(lexer, quote)) {
    if (!is_raw) take(lexer, '\\');
    advance(lexer);
  }
}

// Whether an `else` comes before the next `;` or member. That makes an `assert` at the start of a
// line an assertion, and not a name that goes on with the value above.
static bool reaches_else(TSLexer *lexer, bool starts_line) {
  unsigned depth = 0;
  while (!lexer->eof(lexer)) {
    int32_t c = lexer->lookahead;
    if (starts_key(c)) {
      Word word = read_key(lexer);
      if (is(word, "r") && !word.trailer && is_quote(lexer->lookahead)) skip_string(lexer, true);
      bool may_be_member = starts_line && depth == 0;
      starts_line = skip_gap(lexer);
      if (may_be_member) {
        if (is(word, "assert") || is(word, "inherit")) return false;
        if (word.trailer == ':' || take_sign(lexer)) return false;
      }
      if (depth == 0 && is(word, "else")) return true;
      continue;
    }
    if (depth == 0 && (c == ';' || c == '}')) return false;
    if (c == '{') depth++;
    if (c == '}') depth--;
    if (is_quote(c)) {
      skip_string(lexer, false);
    } else if (c != '#' && !is_line_end(c)) {
      advance(lexer);
    }
    starts_line = skip_gap(lexer);
  }
  return false;
}

#endif
