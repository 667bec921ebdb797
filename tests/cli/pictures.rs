//! Pictures: their sizes, their smaller copies, and a page's own.

use std::io::Cursor;

use image::{GenericImageView, ImageDecoder, ImageEncoder, ImageFormat, RgbImage};

use crate::harness::{Site, assert_has, assert_lacks, between};

/// The left half is red, and the rest is noise, so that a smaller copy is a smaller file.
fn pixels(width: u32, height: u32) -> RgbImage {
    let mut random = fastrand::Rng::with_seed(1);
    RgbImage::from_fn(width, height, |x, _| match x < width / 2 {
        true => [255, 0, 0].into(),
        false => [0, random.u8(..), random.u8(..)].into(),
    })
}

fn picture(width: u32, height: u32, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    pixels(width, height).write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

/// The orientation is 6, a quarter turn clockwise. The GPS data has one entry, with the text "PLACE".
const EXIF: &[u8] = b"MM\0*\0\0\0\x08\0\x02\
    \x01\x12\0\x03\0\0\0\x01\0\x06\0\0\x88\x25\0\x04\0\0\0\x01\0\0\0\x26\0\0\0\0\
    \0\x01\0\x12\0\x02\0\0\0\x06\0\0\0\x38\0\0\0\0PLACE\0";

/// A photo of 200 by 100 pixels that is to be shown as 100 by 200.
fn photo(format: ImageFormat) -> Vec<u8> {
    fn write(mut encoder: impl ImageEncoder) {
        encoder.set_exif_metadata(EXIF.into()).unwrap();
        encoder
            .write_image(&pixels(200, 100), 200, 100, image::ExtendedColorType::Rgb8)
            .unwrap();
    }
    let mut bytes = Vec::new();
    match format {
        ImageFormat::Png => write(image::codecs::png::PngEncoder::new(&mut bytes)),
        ImageFormat::WebP => write(image::codecs::webp::WebPEncoder::new_lossless(&mut bytes)),
        _ => write(image::codecs::jpeg::JpegEncoder::new(&mut bytes)),
    }
    bytes
}

fn img_tags(site: &Site, url: &str) -> Vec<String> {
    let html = site.html(url);
    let tags = html.split("<img ").skip(1);
    tags.map(|rest| {
        rest.split('>')
            .next()
            .unwrap()
            .trim_end_matches(" /")
            .to_owned()
    })
    .collect()
}

#[test]
fn each_local_picture_gets_its_size_and_all_but_the_first_load_lazily() {
    let text = "![A](a.png) ![B](/b%20c.jpg) ![[a.png|15]] ![](d.svg) ![](e.gif)\n\n\
        <img src=a.png height=10 loading=eager><img src='a.png' width='50%'>\n\n\
        ![](https://example.com/f.png) ![](broken.png) `<img src=a.png>`";
    let site = Site::new()
        .file("content/p.md", text)
        .file("content/a.png", picture(30, 20, ImageFormat::Png))
        .file("static/b c.jpg", photo(ImageFormat::Jpeg))
        .file("content/d.svg", "<svg viewBox='0 0 8 4'/>")
        .file("content/e.gif", b"GIF89a\x05\0\x07\0\0\0\0;")
        .file("content/broken.png", "no picture");
    site.build().has_no_warnings();
    assert_eq!(
        img_tags(&site, "/p/"),
        [
            r#"src="/a.png" alt="A" width="30" height="20""#,
            r#"src="/b%20c.jpg" alt="B" width="100" height="200" loading="lazy""#,
            r#"src="/a.png" alt="a.png" width="15" height="10" loading="lazy""#,
            r#"src="/d.svg" alt="" width="8" height="4" loading="lazy""#,
            r#"src="/e.gif" alt="" width="5" height="7" loading="lazy""#,
            r#"src=/a.png height=10 loading=eager width="15""#,
            r#"src='/a.png' width='50%' loading="lazy""#,
            r#"src="https://example.com/f.png" alt="""#,
            r#"src="/broken.png" alt="" loading="lazy""#,
        ]
    );
    assert_eq!(site.files("public")["b c.jpg"], photo(ImageFormat::Jpeg));

    site.write("content/a.png", picture(40, 20, ImageFormat::Png))
        .build();
    assert_has(&img_tags(&site, "/p/")[0], &["width=\"40\""]);
}

#[test]
fn copies_are_upright_and_no_published_file_tells_the_location() {
    for (name, format, copy) in [
        ("a.jpg", ImageFormat::Jpeg, "a.50w.jpg"),
        ("a.png", ImageFormat::Png, "a.50w.png"),
        ("a.webp", ImageFormat::WebP, "a.webp.50w.jpg"),
    ] {
        let mut original = photo(format);
        if format == ImageFormat::Jpeg {
            // A phone appends a preview, with Exif of its own.
            original.extend(photo(format));
        }
        let site = Site::new()
            .file("content/p.md", format!("![]({name})"))
            .file(&format!("content/{name}"), &original)
            .file(&format!("static/unshown/{name}"), &original)
            .config("[images]\nwidths = [500, 50]");
        site.build().has_no_warnings();
        let whole = copy.replace("50w", "100w");
        let srcset = format!("srcset=\"/{copy} 50w, /{whole} 100w\"");
        assert_has(
            &img_tags(&site, "/p/")[0],
            &[&format!("src=\"/{whole}\""), &srcset, "height=\"200\""],
        );
        assert_lacks(&site.all_output(), &["PLACE"]);

        let files = site.files("public");
        let small = image::load_from_memory(&files[copy]).unwrap();
        assert_eq!(small.dimensions(), (50, 100));
        assert!(small.get_pixel(25, 10)[0] > 200 && small.get_pixel(25, 90)[0] < 80);

        let reader = image::ImageReader::with_format(Cursor::new(&files[name]), format);
        assert_eq!(
            reader
                .into_decoder()
                .unwrap()
                .orientation()
                .unwrap()
                .to_exif(),
            6
        );
        assert!(
            image::load_from_memory(&files[name]).unwrap()
                == image::load_from_memory(&original).unwrap()
        );
    }
}

#[test]
fn two_pictures_never_share_a_copy_and_a_location_that_stays_is_a_warning() {
    let cut = photo(ImageFormat::WebP);
    let site = Site::new()
        .file("content/p.md", "![](a.webp) ![](a.webp.jpg)")
        .file("content/a.webp", picture(200, 100, ImageFormat::WebP))
        .file("content/a.webp.jpg", picture(200, 50, ImageFormat::Jpeg))
        .file("static/cut.webp", &cut[..cut.len() - 1])
        .config("[images]\nwidths = [50]");
    site.build()
        .warns(&["static/cut.webp", "with its location data"]);
    assert!(site.has("public/a.webp.50w.jpg") && site.has("public/a.webp.jpg.50w.jpg"));
}

#[test]
fn copies_come_from_the_cache_unless_it_is_damaged_and_leave_with_their_page() {
    let site = Site::new()
        .file("content/p.md", "![](a.jpg)")
        .file("content/a.jpg", picture(200, 100, ImageFormat::Jpeg))
        .config("[images]\nwidths = [50, 500]");
    site.build();
    assert_has(
        &img_tags(&site, "/p/")[0],
        &["src=\"/a.jpg\"", "\"/a.50w.jpg 50w, /a.jpg 200w\""],
    );
    let (first, cache) = (site.files("public"), ".css-build-cache/pictures");
    let times = || {
        let names = site.files(cache).into_keys();
        Vec::from_iter(names.map(|name| {
            site.path(cache)
                .join(name)
                .metadata()
                .unwrap()
                .modified()
                .unwrap()
        }))
    };
    let before = times();
    site.remove("public").build();
    assert_eq!(times(), before);

    let (copy, _) = site
        .files(cache)
        .into_iter()
        .find(|(_, bytes)| *bytes == first["a.50w.jpg"])
        .unwrap();
    site.write(&format!("{cache}/{copy}"), "damaged")
        .remove("public")
        .build();
    assert_eq!(site.files("public")["a.50w.jpg"], first["a.50w.jpg"]);

    site.write("content/p.md", "No picture.").build();
    assert!(!site.has("public/a.50w.jpg"));
}

#[test]
fn a_picture_that_is_broken_or_huge_is_copied_with_a_warning() {
    // The header says 30,000 by 30,000 pixels.
    let mut huge = picture(16, 16, ImageFormat::Jpeg);
    let frame = huge
        .windows(2)
        .position(|pair| pair == b"\xff\xc0")
        .unwrap();
    huge[frame + 5..frame + 9].copy_from_slice(b"\x75\x30\x75\x30");
    let cut = &picture(200, 100, ImageFormat::Png)[..200];
    let site = Site::new()
        .file("content/p.md", "![](huge.jpg)")
        .file("content/huge.jpg", &huge)
        .file("content/cut.png", cut)
        .config("[images]");
    site.run(&["--strict"])
        .succeeds()
        .warns(&["content/huge.jpg", "64 megapixels"]);
    site.write("content/q.md", "![](cut.png)")
        .build()
        .warns(&["content/q.md", "content/cut.png cannot be read"]);
    assert!(site.files("public")["cut.png"] == cut && site.files("public")["huge.jpg"] == huge);

    site.write("css-build.toml", "[images]\nwidths = [0]")
        .run(&[])
        .fails(&["css-build.toml:2", "from 16 to"]);
}

#[test]
fn a_pages_picture_is_shown_with_its_link_and_in_link_previews() {
    let site = Site::new()
        .page("named", "cover: { image: img/a.png }")
        .page("remote", "image: https://cdn.example/b.png")
        .page("missing", "image: nothing.png")
        .file("content/text.md", "![](/icon.png) ![](/img/a.png)")
        .file("static/icon.png", picture(20, 20, ImageFormat::Png))
        .file("static/img/a.png", picture(200, 100, ImageFormat::Png))
        .config("base_url = 'https://example.com/docs/'\n[theme]\nlogo = 'icon.png'");
    site.run(&["--strict"])
        .succeeds()
        .warns(&["missing.md:2", "no picture `nothing.png`"]);
    for (url, expected) in [
        ("/named/", "https://example.com/docs/img/a.png"),
        ("/text/", "https://example.com/docs/img/a.png"),
        ("/remote/", "https://cdn.example/b.png"),
        ("/missing/", "https://example.com/docs/icon.png"),
    ] {
        assert_has(
            &site.html(url),
            &[&format!("\"og:image\" content=\"{expected}\"")],
        );
    }
    let home = site.html("/");
    let menu = between(&home, "<nav data-children", "</nav>");
    assert_eq!(menu.matches("<img").count(), 1);
    assert_has(
        menu,
        &["<img src=\"/docs/img/a.png\" alt=\"\" loading=\"lazy\" width=\"200\""],
    );
}
