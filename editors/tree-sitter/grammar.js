// GCL for editors. It takes all that `grammar.pest` takes, and a little more: mistakes are for the
// language server to report. `src/scanner.c` reads strings, and whatever needs a look ahead.

// Past ASCII, all but the no-break spaces count as letters. Unicode's tables would be larger than
// the rest of the lexer. `is_letter` in the scanner says the same.
const LETTER = 'A-Za-z_\\u00AA-\\u2006\\u2008-\\u202E\\u2030-\\u{10FFFF}';
const WORD = new RustRegex(`[${LETTER}]([-:]*[0-9${LETTER}])*`);
const DIGITS = /[0-9](_?[0-9])*/;

const OPERATORS = {
  product: choice('*', '/', '//', '%'),
  sum: choice('+', '-'),
  comparison: choice('==', '!=', '<', '<=', '>', '>=', 'in', seq('not', 'in')),
  and: 'and',
  or: 'or',
  union: '|',
};
const LOOSER_THAN_JUXTAPOSITION = ['comparison', 'not', 'and', 'or', 'union', 'conditional'];

module.exports = grammar({
  name: 'gcl',

  // In the order of `enum Token` in the scanner, which explains them.
  externals: ($) => [
    $._expression_file,
    $._line_break,
    $._juxtaposed,
    $._field_end,
    $._assert,
    $._inherit,
    $._fmt,
    $._string_start,
    $._text_block_start,
    $._text,
    $.escape_sequence,
    $.placeholder,
    $._string_end,
    $._after_source,
    $._recovering,
  ],

  extras: ($) => [/[ \t\r\n\u00A0\u2007\u202F]/, $.comment],
  word: ($) => $.identifier,
  supertypes: ($) => [$.expression],

  // Each list runs from the tightest. `-` needs its own, since `-f x` is `-(f x)`.
  precedences: () => [
    ['postfix', 'include', 'product', 'sum', 'juxtaposition'].concat(
      LOOSER_THAN_JUXTAPOSITION,
    ),
    ['postfix', 'negation', 'product', 'sum'].concat(LOOSER_THAN_JUXTAPOSITION),
    ['juxtaposition', 'negation'],
  ],

  rules: {
    source_file: ($) => optional(choice(seq($._expression_file, $.expression), $._members)),

    // ------------------------------------------------------------ Members

    _members: ($) => choice(seq(repeat1($._ended_member), optional($._member)), $._member),
    _member: ($) => choice($.declaration, $.inherit, $.assertion, $.parameter, $.computed),
    _ended_member: ($) =>
      choice(
        seq($._member, ';'),
        seq(choice($.declaration, $.inherit, $.assertion), $._line_break),
      ),

    declaration: ($) => seq($._head, '=', field('value', $.expression)),
    parameter: ($) => $._head,
    _head: ($) => seq(field('key', choice($.identifier, $.dotted_key)), optional($.schema)),

    dotted_key: ($) =>
      seq($.identifier, repeat1(choice(seq('.', $.identifier), seq('[', $.number, ']')))),

    schema: ($) => seq(':', optional($._modifiers), optional(field('type', $.expression))),
    _modifiers: () =>
      choice(seq('private', optional('required')), seq('required', optional('private'))),

    inherit: ($) => seq(alias($._inherit, 'inherit'), repeat($.identifier)),

    assertion: ($) =>
      seq(
        alias($._assert, 'assert'),
        field('condition', $.expression),
        'else',
        field('message', $.expression),
      ),

    computed: ($) =>
      seq(
        '[',
        field('key', $.expression),
        ']',
        '=',
        field('value', $.expression),
        repeat($.clause),
      ),

    // ------------------------------------------------------------ Expressions

    expression: ($) =>
      choice(
        $.identifier,
        alias($._fmt, $.identifier),
        $.boolean,
        $.null,
        $.number,
        $.string,
        $.text_block,
        $.tuple,
        $.list,
        $.comprehension,
        $.group,
        $.field,
        $.call,
        $.juxtaposition,
        $.unary,
        $.binary,
        $.include,
        $.conditional,
      ),

    tuple: ($) => seq('{', optional($._members), '}'),
    list: ($) => seq('[', optional($._elements), ']'),
    comprehension: ($) => seq('[', field('element', $.expression), repeat1($.clause), ']'),
    group: ($) => seq('(', $.expression, ')'),
    arguments: ($) => seq('(', optional($._elements), ')'),
    _elements: ($) => seq($.expression, repeat(seq(',', $.expression)), optional(',')),

    clause: ($) =>
      seq(
        'for',
        field('variable', $.identifier),
        'in',
        field('source', $.expression),
        optional(choice($._after_source, seq('if', field('filter', $.expression)))),
      ),

    field: ($) =>
      prec.right(
        'postfix',
        seq(
          field('tuple', $.expression),
          '.',
          field('key', $.identifier),
          optional($._field_end),
        ),
      ),

    call: ($) => prec('postfix', seq(field('function', $.expression), $.arguments)),

    juxtaposition: ($) =>
      prec.left(
        'juxtaposition',
        seq(field('left', $.expression), $._juxtaposed, field('right', $.expression)),
      ),

    unary: ($) =>
      choice(
        prec('negation', seq(field('operator', '-'), field('operand', $.expression))),
        prec('not', seq(field('operator', 'not'), field('operand', $.expression))),
      ),

    binary: ($) =>
      choice(
        ...Object.entries(OPERATORS).map(([level, operator]) =>
          prec.left(
            level,
            seq(
              field('left', $.expression),
              field('operator', operator),
              field('right', $.expression),
            ),
          ),
        ),
      ),

    // In `include('a.gcl').key` the field is the result's, and in `include paths.lib` the path's.
    include: ($) =>
      choice(
        prec(1, seq('include', field('path', choice($.string, $.text_block, $.group)))),
        prec('include', seq('include', field('path', $.expression))),
      ),

    conditional: ($) =>
      prec(
        'conditional',
        seq(
          'if',
          field('condition', $.expression),
          'then',
          field('consequence', $.expression),
          'else',
          field('alternative', $.expression),
        ),
      ),

    // ------------------------------------------------------------ Strings, numbers and names

    string: ($) => seq($._string_start, repeat($._string_part), $._string_end),
    text_block: ($) => seq($._text_block_start, repeat($._string_part), $._string_end),
    _string_part: ($) => choice($._text, $.escape_sequence, $.placeholder),

    number: () =>
      token(
        choice(
          /0x(_?[0-9a-fA-F])+/,
          /0o(_?[0-7])+/,
          /0b(_?[01])+/,
          seq(
            choice(seq(DIGITS, optional(seq('.', optional(DIGITS)))), seq('.', DIGITS)),
            optional(seq(/[eE][-+]?/, DIGITS)),
          ),
        ),
      ),

    boolean: () => choice('true', 'false'),
    null: () => 'null',
    identifier: () => token(choice(WORD, /(`[^`]*`)+/)),
    comment: () => /#[^\r\n]*/,
  },
});
