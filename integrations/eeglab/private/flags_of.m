function [flags, page] = flags_of(options)
% The command's flags for pairs of names and values, and the file that the page is to go to.

if mod(numel(options), 2) || ~iscellstr(options(1:2:end))
    error('pfica:usage', 'Options are pairs of a name and a value, like ''highpass'', 0.1, ''repair'', true.');
end
flags = {};
page = '';
for k = 1:2:numel(options)
    name = strrep(lower(options{k}), '_', '-');
    value = options{k + 1};
    is_on = isequal(value, true) || isequal(value, 'on');
    is_off = isequal(value, false) || isequal(value, 'off');
    if isempty(value)
        continue;
    elseif any(strcmp(name, {'repair', 'annotate'})) && is_off
        flags{end + 1} = ['--no-' name];
    elseif strcmp(name, 'steady') && (is_on || is_off)
        states = {'--steady=off', '--steady=on'};
        flags(end + 1) = states(1 + is_on);
    elseif is_off && ~isnumeric(value)
        continue;
    elseif any(strcmp(name, {'output', 'out-dir', 'report', 'artifact', 'coefficients', 'reject', 'resume', 'shard'}))
        error('pfica:usage', '''%s'' is about files that pop_pfica does not return. Run pfica on a saved dataset.', name);
    elseif strcmp(name, 'html')
        if ~ischar(value) || is_on || ~exist(fullfile(fileparts(value), '.'), 'dir')
            error('pfica:usage', '''html'' takes the name of a file in a folder that exists, like ''page.html''.');
        end
        page = value;
        flags{end + 1} = '--html';
    elseif is_on && (~isnumeric(value) || any(strcmp(name, {'repair', 'annotate'})))
        flags{end + 1} = ['--' name];
    else
        flags{end + 1} = ['--' name '=' text_of(name, value)];
    end
end
end

function text = text_of(name, value)
if ischar(value) && isrow(value)
    text = value;
elseif isnumeric(value)
    text = regexprep(sprintf('%.15g,', value), ',$', '');
elseif iscell(value)
    items = cellfun(@(item) text_of(name, item), value(:)', 'UniformOutput', false);
    names = cellfun(@ischar, value(:)');
    items(names) = strrep(items(names), ',', '\,');
    text = strjoin(items, ',');
else
    error('pfica:usage', '''%s'' cannot be this %s. Give text, numbers, a cell of them, true or false.', name, class(value));
end
end
