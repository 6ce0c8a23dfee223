function text = read_text(path)
% Reads UTF-8, whatever the system's own encoding is.

file = fopen(path, 'r');
bytes = fread(file, [1 Inf], '*uint8');
fclose(file);
text = '';
if ~isempty(bytes), text = native2unicode(bytes, 'UTF-8'); end
end
