;;; gcl-mode.el --- Major mode for the Generic Configuration Language  -*- lexical-binding: t -*-

;; Version: 0.1.0
;; Package-Requires: ((emacs "28.1"))
;; Keywords: languages
;; SPDX-License-Identifier: MIT OR Apache-2.0

;;; Commentary:

;; Colours, comments and indentation for GCL.  `M-x eglot' starts `gcl lsp' for the rest.

;;; Code:

(defgroup gcl nil
  "The Generic Configuration Language."
  :group 'languages)

(defcustom gcl-indent-offset 2
  "The columns of one level of indentation."
  :type 'integer
  :safe #'integerp)

;;;; Names, strings and comments

(rx-define gcl--word (seq (any alpha "_") (* (* (any "-:")) (any alnum "_"))))
(rx-define gcl--key (or (seq symbol-start gcl--word symbol-end) (+ "`" (* (not "`")) "`")))
(rx-define gcl--path (seq gcl--key (* (or (seq "." gcl--key) (seq "[" (+ digit) "]")))))
(rx-define gcl--sign (seq (* blank) (or ":" (seq "=" (or (not "=") eol)))))
(rx-define gcl--words (&rest words) (seq symbol-start (or words) symbol-end))

(defvar gcl-mode-syntax-table
  (let ((table (make-syntax-table)))
    (dolist (character (string-to-list "+-*/%|<>=!:$&"))
      (modify-syntax-entry character "." table))
    (dolist (quote (string-to-list "'\"`"))
      (modify-syntax-entry quote "\"" table))
    (modify-syntax-entry ?# "<" table)
    (modify-syntax-entry ?\n ">" table)
    table))

(defun gcl--set-syntax (position descriptor)
  "Give the character at POSITION the syntax DESCRIPTOR."
  (put-text-property position (1+ position) 'syntax-table (string-to-syntax descriptor)))

(defun gcl--mark-quotes (start)
  "Mark the three quotes at START if they open or close a text block."
  (let ((state (syntax-ppss start)))
    (goto-char (+ start 3))
    (cond ((not (nth 8 state))
           (when (looking-at-p (rx (* blank) eol))
             (gcl--set-syntax start "|")))
          ((and (eq (nth 3 state) t)
                (eq (char-after (nth 8 state)) (char-after start))
                (= start (progn (back-to-indentation) (point))))
           (gcl--set-syntax (+ start 2) "|")))))

(defun gcl--mark-backslash (position)
  "Keep the backslash at POSITION from escaping, unless it is in a plain string."
  (let ((state (syntax-ppss position)))
    (when (or (not (memq (nth 3 state) '(?' ?\")))
              (progn (goto-char (nth 8 state))
                     (looking-back (rx symbol-start "r") (1- (point)))))
      (gcl--set-syntax position "."))))

(defun gcl--syntax-propertize (start end)
  "Mark what the syntax table cannot tell, between START and END."
  (goto-char start)
  (let ((case-fold-search nil))
    (while (re-search-forward
            (rx (or "'''" "\"\"\"" "\\" (seq (any alnum "_") (group (+ (any "-:"))))))
            end t)
      (let ((found (match-beginning 0))
            (joiners (match-beginning 1)))
        (cond (joiners
               ;; `max-size' is one name.
               (when (looking-at-p (rx (any alnum "_")))
                 (put-text-property joiners (point) 'syntax-table (string-to-syntax "_"))))
              ((eq (char-after found) ?\\)
               (save-excursion (gcl--mark-backslash found)))
              (t
               (save-excursion (gcl--mark-quotes found))))))))

;;;; Colours

(defun gcl--syntactic-face (state)
  "The face of the string or comment that the parser's STATE is in."
  (save-excursion
    (goto-char (nth 8 state))
    (cond ((looking-at-p "`") 'font-lock-variable-name-face)
          ((nth 3 state) 'font-lock-string-face)
          ((looking-at-p (rx "#.")) 'font-lock-doc-face)
          ((looking-at-p
            (rx "#:" (* blank) (or "schema" "overlay" "bind" "include-dir") (or blank eol)))
           'font-lock-preprocessor-face)
          (t 'font-lock-comment-face))))

(defun gcl--in-template-p (position)
  "Whether POSITION is in a string that `fmt' fills."
  (save-excursion
    (let ((state (syntax-ppss position)))
      (when (nth 3 state)
        (goto-char (nth 8 state))
        (looking-back (rx symbol-start "fmt" (* blank) (? "(") (* blank) (? "r"))
                      (line-beginning-position))))))

(defun gcl--find-placeholder (limit)
  "Find the next placeholder before LIMIT."
  (let (found)
    (while (and (not found)
                (re-search-forward (rx (or "{{" "\\u{" (group "{" (+ (not (any "{}'\"\n"))) "}")))
                                   limit t))
      (setq found (and (match-beginning 1)
                       (save-match-data (gcl--in-template-p (match-beginning 1))))))
    found))

(defconst gcl-font-lock-keywords
  `((,(rx (or bol (any ";{")) (* blank) (group gcl--path) gcl--sign)
     1 'font-lock-variable-name-face)
    ;; After a dot, any name is a key.
    (,(rx "." (group gcl--word)) 1 'default)
    (,(rx (gcl--words "and" "or" "not" "in" "if" "then" "else" "for" "include" "inherit" "assert"
                      "private" "required" "base" "self"))
     . 'font-lock-keyword-face)
    (,(rx (gcl--words "true" "false" "null")) . 'font-lock-constant-face)
    (,(rx symbol-start digit (* (any alnum "_."))) . 'font-lock-constant-face)
    (,(rx (gcl--words "string" "bool" "int" "float" "float32" "float64" "byte"
                      "int8" "int16" "int32" "int64" "uint8" "uint16" "uint32" "uint64"))
     . 'font-lock-type-face)
    (,(rx (gcl--words "fmt" "len" "has" "keys" "values" "eager" "compose_all" "flatten" "sorted"
                      "min" "max" "range" "sum" "sqrt" "abs" "floor" "ceil" "round" "join" "split"
                      "path_join" "replace" "upper" "lower" "titlecase" "trim" "dedent"
                      "starts_with" "ends_with" "slice" "indent" "to_json" "read_file"
                      "resolve_path" "error" "getenv"))
     . 'font-lock-builtin-face)
    (gcl--find-placeholder 0 'font-lock-variable-name-face t)))

;;;; Indentation

(defun gcl--margin (position)
  "The indentation of the line of POSITION.
If that starts in a string, it is that of the line where the string starts."
  (save-excursion
    (goto-char position)
    (let (string-start)
      (while (setq string-start (nth 8 (syntax-ppss (line-beginning-position))))
        (goto-char string-start)))
    (current-indentation)))

(defun gcl--find-backward (regexp opener)
  "The last code before point that matches REGEXP.
It stands directly in the bracket at OPENER."
  (save-excursion
    (let (found)
      (while (and (not found) (re-search-backward regexp opener t))
        (let ((text (match-string-no-properties 0))
              (state (syntax-ppss)))
          (when (and (not (nth 8 state)) (eq (nth 1 state) opener))
            (setq found text))))
      found)))

(defun gcl--follows-p (regexp)
  "Whether the code before point ends in REGEXP."
  (save-excursion
    (forward-comment (- (point)))
    (looking-back regexp (line-beginning-position))))

(defun gcl--continues-p (opener is-deeper)
  "Whether the line at point goes on with the entry above it, one level deeper.
OPENER is the position of the bracket around it.  IS-DEEPER is how it stands."
  (let ((bracket (and opener (char-after opener))))
    ;; A comment is indented as the code after it.
    (when (looking-at-p "#")
      (forward-comment (point-max)))
    (cond ((or (gcl--follows-p (rx (or bos (any "[{(;,")))) (looking-at-p (rx (any "]});,"))))
           nil)
          ;; That depends on whether more arguments follow.
          ((eq bracket ?\() is-deeper)
          ((gcl--follows-p
            (rx (or (any "-+*/%|<>=:")
                    (seq (or bol (not "."))
                         (gcl--words "and" "or" "not" "in" "if" "then" "else" "for" "include")))))
           t)
          ((eolp) nil)
          ((and opener (looking-at-p (rx (gcl--words "for")))) nil)
          ((and opener
                (looking-at-p (rx (gcl--words "if")))
                (gcl--find-backward (rx (gcl--words "for")) opener))
           nil)
          ;; To indent what may be the next element would hide that a comma is missing.
          ((eq bracket ?\[)
           (or is-deeper
               (looking-at-p
                (rx (or (any "+*/%|<>=!") "- " (gcl--words "and" "or" "in" "then" "else"))))))
          ((looking-at-p (rx (or (seq gcl--path gcl--sign) (gcl--words "inherit" "assert"))))
           ;; After a colon, `int = 1' is a type and a value.
           (equal (gcl--find-backward (rx (any ";=:")) opener) ":"))
          (t t))))

(defun gcl--indentation ()
  "The column for the current line, or nil to leave it as it is."
  (save-excursion
    (back-to-indentation)
    (syntax-propertize (line-end-position))
    (let* ((case-fold-search nil)
           (state (save-excursion (syntax-ppss (line-beginning-position))))
           (opener (nth 1 state))
           (margin (if opener (+ (gcl--margin opener) gcl-indent-offset) 0)))
      ;; The white space in a string is part of its value.  Only an empty line of a text block
      ;; gets any.
      (cond ((nth 3 state)
             (when (and (eq (nth 3 state) t) (bolp) (eolp))
               (skip-chars-backward " \t\n")
               (if (<= (line-beginning-position) (nth 8 state))
                   (+ (gcl--margin (point)) gcl-indent-offset)
                 (current-indentation))))
            ((and opener (looking-at-p (rx (any "]})")))) (gcl--margin opener))
            ((gcl--continues-p opener (> (current-indentation) margin))
             (+ margin gcl-indent-offset))
            (t margin)))))

(defun gcl-indent-line ()
  "Indent the current line as `gcl fmt' does."
  (interactive)
  (let ((column (gcl--indentation)))
    (cond ((not column) 'noindent)
          ((> (current-column) (current-indentation)) (save-excursion (indent-line-to column)))
          (t (indent-line-to column)))))

;;;; The mode

;;;###autoload
(define-derived-mode gcl-mode prog-mode "GCL"
  "Major mode for the Generic Configuration Language."
  (setq-local comment-start "# "
              comment-start-skip (rx "#" (? ".") (* blank))
              syntax-propertize-function #'gcl--syntax-propertize
              font-lock-defaults '(gcl-font-lock-keywords
                                   nil nil nil
                                   (font-lock-syntactic-face-function . gcl--syntactic-face))
              indent-line-function #'gcl-indent-line
              indent-tabs-mode nil
              electric-indent-chars (append "}])" electric-indent-chars)))

;;;###autoload
(add-to-list 'auto-mode-alist '("\\.gcl\\'" . gcl-mode))

(defvar eglot-server-programs)
(with-eval-after-load 'eglot
  (add-to-list 'eglot-server-programs '(gcl-mode "gcl" "lsp")))

(provide 'gcl-mode)

;;; gcl-mode.el ends here
