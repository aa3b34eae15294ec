import { posix } from "node:path";

/** The endings that the real node knows, which are fewer than a web server's: it has none for .map, .cjs or .ogg. */
const SUBTYPES: Readonly<Record<string, string>> = {
  application: `
    7z=x-7z-compressed abw=x-abiword ai=postscript arc=x-freearc asice=vnd.etsi.asic-e+zip asics=vnd.etsi.asic-s+zip
    atom=atom+xml azw=vnd.amazon.ebook bz=x-bzip bz2=x-bzip2 cda=x-cdf csh=x-csh doc=msword
    docx=vnd.openxmlformats-officedocument.wordprocessingml.document eot=vnd.ms-fontobject eps=postscript epub=epub+zip
    gz=gzip jar=java-archive json json-api=vnd.api+json json-patch=json-patch+json jsonld=ld+json mdb=x-msaccess
    mpkg=vnd.apple.installer+xml odp=vnd.oasis.opendocument.presentation ods=vnd.oasis.opendocument.spreadsheet
    odt=vnd.oasis.opendocument.text ogx=ogg pdf php=x-httpd-php ppt=vnd.ms-powerpoint
    pptx=vnd.openxmlformats-officedocument.presentationml.presentation ps=postscript rar=vnd.rar rss=rss+xml rtf
    sce=vnd.etsi.asic-e+zip scs=vnd.etsi.asic-s+zip sh=x-sh swf=x-shockwave-flash tar=x-tar vsd=vnd.visio wasm
    webmanifest=manifest+json xhtml=xhtml+xml xls=vnd.ms-excel
    xlsx=vnd.openxmlformats-officedocument.spreadsheetml.sheet xul=vnd.mozilla.xul+xml zip zst=zstd`,
  audio: "aac mid=midi midi mp3=mpeg oga=ogg opus wav weba=webm",
  font: "otf ttf woff woff2",
  image: `
    apng avif bmp gif heic heif ico=vnd.microsoft.icon jpeg jpg=jpeg jxl png psd=vnd.adobe.photoshop svg=svg+xml
    svgz=svg+xml tif=tiff tiff webp`,
  text: "css csv htm=html html ics=calendar js=javascript markdown md=markdown mjs=javascript text=plain txt=plain xml",
  video: "3g2=3gpp2 3gp=3gpp avi=x-msvideo mov=quicktime mp4 mpeg mpg=mpeg ogv=ogg ts=mp2t webm wmv=x-ms-wmv",
};

const BY_ENDING = new Map(
  Object.entries(SUBTYPES).flatMap(([type, endings]) =>
    Array.from(endings.matchAll(/([\w-]+)(?:=(\S+))?/g), ([, ending, subtype = ending]) => [
      `.${ending}`,
      `${type}/${subtype}`,
    ]),
  ),
);

export function mediaTypeOf(path: string): string {
  return BY_ENDING.get(posix.extname(path).toLowerCase()) ?? "application/octet-stream";
}
