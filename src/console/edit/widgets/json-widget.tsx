import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { json } from '@codemirror/lang-json';
import { bracketMatching, HighlightStyle, indentOnInput, syntaxHighlighting } from '@codemirror/language';
import { Compartment, EditorState, type Extension } from '@codemirror/state';
import { Decoration, EditorView, keymap, lineNumbers, placeholder } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import { Input } from '@mantine/core';
import { type ReactNode, useEffect, useEffectEvent, useLayoutEffect, useMemo, useRef } from 'react';
import { styleNonce } from '../../api/page.js';
import classes from '../edit.module.css';
import { jsonTextOf } from '../model/draft.js';
import { readJson } from '../model/json-text.js';
import { describedBy, type WidgetProps } from './widget.js';

const colours = HighlightStyle.define([
  { tag: tags.propertyName, color: 'var(--json-key)' },
  { tag: tags.string, color: 'var(--json-string)' },
  { tag: tags.number, color: 'var(--json-number)' },
  { tag: [tags.bool, tags.null], color: 'var(--json-keyword)' },
]);

/** Left to type over coloured text itself, Chromium adds an inline style, which the page's policy refuses. */
const typingOver = EditorView.domEventHandlers({
  beforeinput(event, view) {
    const selection = getSelection();
    if (event.inputType !== 'insertText' || event.data === null || selection?.type !== 'Range') return false;
    const range = selection.getRangeAt(0);
    const from = view.posAtDOM(range.startContainer, range.startOffset);
    const to = view.posAtDOM(range.endContainer, range.endOffset);
    const insert = view.state.toText(event.data);
    view.dispatch({
      changes: { from, to, insert },
      selection: { anchor: from + insert.length },
      userEvent: 'input.type',
      scrollIntoView: true,
    });
    return true;
  },
});

// Tab is left alone, so that the keyboard can leave the editor.
const basics: Extension = [
  EditorView.cspNonce.of(styleNonce),
  EditorView.lineWrapping,
  typingOver,
  lineNumbers(),
  history(),
  json(),
  indentOnInput(),
  bracketMatching(),
  syntaxHighlighting(colours),
  keymap.of([...defaultKeymap, ...historyKeymap]),
];
const changing = new Compartment();
const faultyLine = Decoration.line({ class: classes.faultyLine ?? '' });

export function JsonWidget({ field, draft, frame, onChange }: WidgetProps): ReactNode {
  const { form, was } = draft;
  const storedText = useMemo(
    () => (form === 'json' ? '' : jsonTextOf(field, { form: 'value', was })),
    [field, form, was],
  );
  const text = draft.form === 'json' ? draft.text : storedText;
  const host = useRef<HTMLDivElement>(null);
  const editor = useRef<EditorView>(null);
  const type = useEffectEvent(
    (typed: string) => typed === text || onChange({ form: 'json', was, text: typed }),
  );
  const textNow = useEffectEvent(() => text);

  useLayoutEffect(() => {
    const onUpdate = EditorView.updateListener.of(
      (update) => update.docChanged && type(update.state.doc.toString()),
    );
    const state = EditorState.create({ doc: textNow(), extensions: [basics, onUpdate, changing.of([])] });
    const view = new EditorView({ state, parent: host.current ?? undefined });
    editor.current = view;
    return () => view.destroy();
  }, []);

  const description = describedBy(frame);
  const isInvalid = Boolean(frame.error);
  useEffect(() => {
    const view = editor.current;
    if (!view) return;
    if (view.state.doc.toString() !== text)
      view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: text } });
    const { doc } = view.state;
    const fault = isInvalid && text.trim() ? readJson(text) : undefined;
    const marks =
      fault && 'line' in fault ? [faultyLine.range(doc.line(Math.min(fault.line, doc.lines)).from)] : [];
    const attributes = {
      'aria-labelledby': `${frame.id}-label`,
      'aria-describedby': description ?? '',
      'aria-invalid': String(isInvalid),
      tabindex: '0',
    };
    view.dispatch({
      effects: changing.reconfigure([
        EditorView.contentAttributes.of(attributes),
        EditorView.decorations.of(Decoration.set(marks)),
        placeholder(field.placeholder ?? 'JSON'),
      ]),
    });
  }, [text, frame.id, description, isInvalid, field.placeholder]);

  return (
    <Input.Wrapper {...frame} labelElement="div" labelProps={{ onClick: () => editor.current?.focus() }}>
      <div ref={host} className={classes.editor} data-faulty={isInvalid || undefined} />
    </Input.Wrapper>
  );
}
