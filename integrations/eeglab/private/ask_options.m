function options = ask_options()
% The options that the user picks in a dialog, or none after Cancel.

protections = {'auto', 'all', 'none'};
label = @(text) {'style', 'text', 'string', text};
field = @(tag) {'style', 'edit', 'string', '', 'tag', tag};
box = @(tag, text) {'style', 'checkbox', 'string', text, 'tag', tag};
controls = { ...
    label('Keep large events that may be brain'), {'style', 'popupmenu', 'tag', 'protect', 'string', ...
        {'In sleep, and discharges', 'Always (patients, infants)', 'Never (vigorous movement)'}}, ...
    label('High-pass (Hz)'), field('highpass'), ...
    label('Low-pass (Hz)'), field('lowpass'), ...
    label('New reference (average, or like M1,M2)'), field('reference'), ...
    label('Save the page as (like page.html)'), field('html'), ...
    box('repair', 'Interpolate bad channels'), ...
    box('annotate', 'Add events for blinks, and for what stays bad')};
[answered, ~, ~, answers] = inputgui('uilist', controls, 'geometry', [repmat({[4 3]}, 1, 5) {1 1}], ...
    'title', 'Remove artifacts -- pop_pfica()', 'helpcom', 'pophelp(''pop_pfica'');');
options = {};
if isempty(answered), return; end

% Always stated, so that the history's line runs without the dialog.
options = {'protect', protections{answers.protect}};
for name = {'highpass', 'lowpass', 'reference', 'html'}
    text = strtrim(answers.(name{1}));
    if ~isempty(text), options = [options name {text}]; end
end
for name = {'repair', 'annotate'}
    if answers.(name{1}), options = [options name {true}]; end
end
end
